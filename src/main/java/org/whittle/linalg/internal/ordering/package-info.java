/** Orderings that reduce fill, and the structure of the factor that follows from one. */
@NullMarked
package org.whittle.linalg.internal.ordering;

import org.jspecify.annotations.NullMarked;
