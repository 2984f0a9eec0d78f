package org.whittle.space;

import java.util.List;
import java.util.stream.IntStream;
import org.whittle.element.FiniteElement;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.mesh.PointLocator;

/** Builds matrices whose rows evaluate a space's functions at given places. */
final class Interpolations {
  private Interpolations() {}

  static SparseMatrix atPlaces(FunctionSpace source, List<PointLocator.Location> places) {
    Triplets matrix = new Triplets(places.size() * source.components(), source.dim());
    for (int p = 0; p < places.size(); p++) {
      addRows(matrix, p, source, places.get(p).cell(), places.get(p).barycentric());
    }
    return matrix.toMatrix();
  }

  static SparseMatrix between(FunctionSpace source, FunctionSpace target) {
    Triplets matrix = new Triplets(target.dim(), source.dim());
    FiniteElement element = source.element();
    boolean jumps =
        !element.isContinuous()
            || IntStream.range(0, element.size()).noneMatch(i -> element.node(i)[0] == 1);
    NodePlaces.visit(
        target,
        source.mesh(),
        0,
        jumps ? NodePlaces.Search.SIDED : NodePlaces.Search.ANY,
        (node, cell, lambda) -> addRows(matrix, node, source, cell, lambda));
    return matrix.toMatrix();
  }

  private static void addRows(
      Triplets matrix, int place, FunctionSpace source, int cell, double[] lambda) {
    double[] basis = source.element().values(lambda);
    int components = source.components();
    for (int j = 0; j < basis.length; j++) {
      for (int c = 0; c < components && Math.abs(basis[j]) > 1e-14; c++) {
        matrix.add(place * components + c, source.node(cell, j) * components + c, basis[j]);
      }
    }
  }
}
