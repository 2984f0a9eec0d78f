/**
 * Cholesky factorisations of eight small systems of one pattern at once, one in each vector lane.
 */
@NullMarked
package org.whittle.linalg.internal.lanes;

import org.jspecify.annotations.NullMarked;
