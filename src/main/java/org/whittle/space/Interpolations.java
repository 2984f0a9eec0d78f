package org.whittle.space;

import java.util.Arrays;
import java.util.List;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.mesh.Mesh;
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

  /**
   * Between meshes of one family tree, where a cell's index tells its ancestors and descendants.
   */
  static SparseMatrix nested(FunctionSpace source, FunctionSpace target) {
    Mesh from = source.mesh();
    Mesh to = target.mesh();
    int up = to.levelsBelow(from);
    Triplets matrix = new Triplets(target.dim(), source.dim());
    boolean[] done = new boolean[target.numNodes()];
    for (int cell = 0; cell < to.numCells(); cell++) {
      for (int i = 0; i < target.element().size(); i++) {
        int node = target.node(cell, i);
        if (!done[node]) {
          done[node] = true;
          double[] lambda = target.element().node(i);
          int holder = cell;
          if (up != 0) {
            double[] x = to.point(cell, lambda);
            holder = up > 0 ? cell >> (up * to.tdim()) : descendant(from, to, cell, x);
            lambda = from.barycentric(holder, x);
          }
          addRows(matrix, node, source, holder, lambda);
        }
      }
    }
    return matrix.toMatrix();
  }

  /** The cell of the fine mesh, inside the coarse cell, in which x lies deepest. */
  private static int descendant(Mesh fine, Mesh coarse, int cell, double[] x) {
    if (fine == coarse) {
      return cell;
    }
    int first = descendant(fine.parent().orElseThrow(), coarse, cell, x) << fine.tdim();
    int best = first;
    double deepest = Double.NEGATIVE_INFINITY;
    for (int child = first; child < first + (1 << fine.tdim()); child++) {
      double depth = Arrays.stream(fine.barycentric(child, x)).min().orElseThrow();
      if (depth > deepest) {
        deepest = depth;
        best = child;
      }
    }
    return best;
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
