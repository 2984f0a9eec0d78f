/**
 * Fixed polynomials in a matrix: series for its functions, and iterations that replace a factor.
 */
@NullMarked
package org.whittle.linalg.internal.chebyshev;

import org.jspecify.annotations.NullMarked;
