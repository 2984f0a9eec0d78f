/** Orderings that reduce fill, and the structure of the factor that follows from one. */
@org.jspecify.annotations.NullMarked
package org.whittle.linalg.internal.ordering;
