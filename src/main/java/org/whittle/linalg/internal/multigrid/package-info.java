/** Iterations that run until they converge: smoothed-aggregation multigrid and Krylov methods. */
@org.jspecify.annotations.NullMarked
package org.whittle.linalg.internal.multigrid;
