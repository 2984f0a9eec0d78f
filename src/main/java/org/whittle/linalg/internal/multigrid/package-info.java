/** Iterations that run until they converge: smoothed-aggregation multigrid and Krylov methods. */
@NullMarked
package org.whittle.linalg.internal.multigrid;

import org.jspecify.annotations.NullMarked;
