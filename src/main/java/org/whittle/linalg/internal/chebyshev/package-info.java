/**
 * Fixed polynomials in a matrix: series for its functions, and iterations that replace a factor.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.linalg.internal.chebyshev;
