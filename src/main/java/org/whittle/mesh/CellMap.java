package org.whittle.mesh;

/** The shape of curved cells. */
@FunctionalInterface
public interface CellMap {
  /**
   * The image of a point of the reference cell, whose vertices stand for the cell's in the order in
   * which they were given.
   */
  double[] point(int cell, double[] barycentric);
}
