/**
 * Multifrontal Cholesky and LU: the analysis of a pattern, factors, solves and selected inverses.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.linalg.internal.direct;
