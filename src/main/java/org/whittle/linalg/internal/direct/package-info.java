/**
 * Multifrontal Cholesky and LU: the analysis of a pattern, factors, solves and selected inverses.
 */
@NullMarked
package org.whittle.linalg.internal.direct;

import org.jspecify.annotations.NullMarked;
