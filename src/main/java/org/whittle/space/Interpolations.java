package org.whittle.space;

import java.util.Arrays;
import java.util.List;
import org.whittle.element.FiniteElement;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.mesh.PointLocator;

/** Builds matrices whose rows evaluate a space's functions at given places. */
final class Interpolations {
  private static final double ROUNDING = 1e-14;

  private Interpolations() {}

  static void basisAt(
      FunctionSpace.Leaf leaf, int cell, double[] point, FunctionSpace.BasisVisitor visitor) {
    FunctionSpace space = leaf.space();
    FiniteElement element = space.element();
    int n = space.components();
    if (element.isNodal()) {
      double[] basis = element.values(point);
      for (int k = 0; k < basis.length * n; k++) {
        visitor.visit(
            leaf.firstDof() + space.node(cell, k / n) * n + k % n,
            leaf.firstComponent() + k % n,
            basis[k / n]);
      }
      return;
    }
    double[][] images = Piola.forward(space, cell, point);
    double[][] reference = new double[images.length][];
    Arrays.setAll(reference, k -> element.derivatives(k, List.of(), point));
    for (int j = 0; j < element.size(); j++) {
      for (int axis = 0; axis < space.valueSize(); axis++) {
        double value = 0;
        for (int k = 0; k < images.length; k++) {
          value += images[k][axis] * reference[k][j];
        }
        visitor.visit(leaf.firstDof() + space.node(cell, j), leaf.firstComponent() + axis, value);
      }
    }
  }

  static SparseMatrix atPlaces(FunctionSpace source, List<PointLocator.Location> places) {
    Triplets matrix = new Triplets(places.size() * source.valueSize(), source.dim());
    for (int p = 0; p < places.size(); p++) {
      addRows(
          matrix,
          p * source.valueSize(),
          new FunctionSpace.Leaf(source, 0, 0),
          places.get(p).cell(),
          places.get(p).barycentric());
    }
    return matrix.toMatrix();
  }

  static SparseMatrix between(FunctionSpace source, FunctionSpace target) {
    Triplets matrix = new Triplets(target.dim(), source.dim());
    for (int k = 0; k < target.leaves().size(); k++) {
      FunctionSpace.Leaf from =
          target.isMixed() ? source.leaves().get(k) : new FunctionSpace.Leaf(source, 0, 0);
      FunctionSpace V = target.leaves().get(k).space();
      int first = target.leaves().get(k).firstDof();
      boolean jumps =
          from.space().leaves().stream().anyMatch(leaf -> leaf.space().element().mayJump());
      NodePlaces.Search search = jumps ? NodePlaces.Search.SIDED : NodePlaces.Search.ANY;
      if (V.element().isNodal()) {
        NodePlaces.visit(
            V,
            source.mesh(),
            0,
            search,
            (node, cell, point) ->
                addRows(matrix, first + node * V.components(), from, cell, point));
      } else {
        NodePlaces.visitMoments(
            V,
            source.mesh(),
            search,
            (dofs, weights, cell, point) ->
                from.space()
                    .basisAt(
                        cell,
                        point,
                        (dof, axis, value) -> {
                          for (int i = 0; i < dofs.length; i++) {
                            matrix.add(
                                first + dofs[i], from.firstDof() + dof, weights[i][axis] * value);
                          }
                        }));
      }
    }
    return matrix.toMatrix();
  }

  private static void addRows(
      Triplets matrix, int row, FunctionSpace.Leaf source, int cell, double[] point) {
    // A vector element's values are as large or small as its cells make them.
    double least = source.space().isMixed() || !source.space().element().isNodal() ? 0 : ROUNDING;
    source
        .space()
        .basisAt(
            cell,
            point,
            (dof, component, value) -> {
              if (Math.abs(value) > least) {
                matrix.add(row + component, source.firstDof() + dof, value);
              }
            });
  }
}
