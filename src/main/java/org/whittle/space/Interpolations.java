package org.whittle.space;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
        MomentRows rows = new MomentRows(matrix, first, from);
        NodePlaces.visitMoments(V, source.mesh(), search, rows);
        rows.flush();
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

  /** Sums a moment over its points in each source cell, before the matrix gets it. */
  private static final class MomentRows implements NodePlaces.MomentVisitor {
    private static final int MOST_ROWS = 4096;

    private final Triplets matrix;
    private final int firstRow;
    private final FunctionSpace.Leaf source;
    private final int width;

    /**
     * By row and source cell, a sum for each of the cell's calls of the visitor; and each cell's
     * columns.
     */
    private final Map<List<Integer>, double[]> sums = new LinkedHashMap<>();

    private final Map<Integer, int[]> columns = new HashMap<>();

    MomentRows(Triplets matrix, int firstRow, FunctionSpace.Leaf source) {
      this.matrix = matrix;
      this.firstRow = firstRow;
      this.source = source;
      width =
          source.space().leaves().stream()
              .mapToInt(leaf -> leaf.space().element().size() * leaf.space().valueSize())
              .sum();
    }

    @Override
    public void visit(int[] dofs, double[][] weights, int cell, double[] point) {
      double[][] rows =
          Arrays.stream(dofs)
              .mapToObj(dof -> sums.computeIfAbsent(List.of(dof, cell), key -> new double[width]))
              .toArray(double[][]::new);
      int[] places = columns.computeIfAbsent(cell, key -> new int[width]);
      int[] call = {0};
      source
          .space()
          .basisAt(
              cell,
              point,
              (dof, axis, value) -> {
                for (int i = 0; i < rows.length; i++) {
                  rows[i][call[0]] += weights[i][axis] * value;
                }
                places[call[0]++] = dof;
              });
      if (sums.size() > MOST_ROWS) {
        flush();
      }
    }

    void flush() {
      sums.forEach(
          (key, row) -> {
            int[] places = Objects.requireNonNull(columns.get(key.get(1)));
            for (int k = 0; k < width; k++) {
              matrix.add(firstRow + key.get(0), source.firstDof() + places[k], row[k]);
            }
          });
      sums.clear();
      columns.clear();
    }
  }
}
