/**
 * Reference cells, and the bases and quadrature rules on them. {@link org.whittle.element.CellType}
 * says how points are given.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.element;
