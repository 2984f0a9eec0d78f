/**
 * Bases and quadrature on the reference simplex. Points are given by barycentric coordinates, of
 * which the last dim are the reference coordinates.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.element;
