/** Solves weak forms, brings functions into spaces, and measures them. */
@org.jspecify.annotations.NullMarked
package org.whittle.solve;
