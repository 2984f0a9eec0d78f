/**
 * Stationary fields on grids: the grid, its periodic embedding, and Fourier transforms in lanes.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.circulant;
