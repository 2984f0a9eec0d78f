/**
 * Bases and quadrature on the reference simplex. Points are given by barycentric coordinates, of
 * which the last dim are the reference coordinates.
 */
@NullMarked
package org.whittle.element;

import org.jspecify.annotations.NullMarked;
