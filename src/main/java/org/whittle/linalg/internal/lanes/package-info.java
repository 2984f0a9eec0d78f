/**
 * Cholesky factorisations of eight small systems of one pattern at once, one in each vector lane.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.linalg.internal.lanes;
