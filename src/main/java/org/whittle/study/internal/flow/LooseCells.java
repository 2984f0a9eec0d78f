package org.whittle.study.internal.flow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.core.Memo;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshBuilder;
import org.whittle.mesh.Region;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;

/**
 * Some cells of a mesh, each cut loose from its neighbours. Integrals over them cost nothing for
 * the rest of the mesh, and any side of a cell can be integrated over with ds.
 */
final class LooseCells {
  final Mesh mesh;
  private final int[] cells;
  private final List<BitSet> tagged;
  private final Memo dofs = new Memo();

  /** The cells of some {@link Sides}. */
  LooseCells(Mesh whole, BitSet sides) {
    this(
        whole,
        sides.stream().map(side -> Sides.cell(whole, side)).distinct().toArray(),
        List.of(sides));
  }

  /** Takes the ascending cells, and sets of their {@link Sides}. */
  LooseCells(Mesh whole, int[] cells, List<BitSet> tagged) {
    this.cells = cells;
    this.tagged = tagged;
    int corners = whole.cellType().numVertices();
    int[] vertices = IntStream.range(0, cells.length * corners).toArray();
    double[] coordinates =
        Arrays.stream(vertices)
            .mapToObj(k -> whole.point(whole.vertex(cells[k / corners], k % corners)))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    MeshBuilder builder =
        Mesh.builder(whole.gdim(), coordinates, whole.cellType(), vertices)
            .curved(whole.mapDegree(), (cell, at) -> whole.point(cells[cell], at));
    for (int tag = 0; tag < tagged.size(); tag++) {
      int[] facets =
          tagged.get(tag).stream()
              .flatMap(
                  side ->
                      Arrays.stream(Sides.vertices(whole, side))
                          .map(
                              i ->
                                  Arrays.binarySearch(cells, Sides.cell(whole, side)) * corners
                                      + i))
              .toArray();
      if (facets.length > 0) {
        builder.tagEntities(whole.tdim() - 1, tag + 1, "", facets);
      }
    }
    mesh = builder.build();
  }

  /** The measure of one of the sets of sides, which must not be empty. */
  Measure over(BitSet sides) {
    return Measure.BOUNDARY.over(Region.tagged(tagged.indexOf(sides) + 1));
  }

  /** A formula, or a scalar function of the whole mesh, on these cells. */
  Expr restrictData(Expr value) {
    return value instanceof FeFunction f ? restrict(f) : value.on(mesh);
  }

  FeFunction restrict(FeFunction f) {
    int[] origin = origins(f.space());
    double[] values = new double[origin.length];
    Arrays.setAll(values, dof -> f.value(origin[dof]));
    return FeFunction.of(part(f.space()), values);
  }

  FunctionSpace part(FunctionSpace whole) {
    return whole.nodal().on(mesh);
  }

  /** For each degree of freedom of {@link #part}, the one of the whole space. */
  int[] origins(FunctionSpace whole) {
    return dofs.get(
        whole,
        () -> {
          FunctionSpace part = part(whole);
          int[] origin = new int[part.dim()];
          for (int k = 0; k < cells.length; k++) {
            for (int i = 0; i < part.element().size(); i++) {
              origin[part.node(k, i)] = whole.node(cells[k], i);
            }
          }
          return origin;
        });
  }

  /** Adds a linear form of {@link #part} to a vector of the whole space. */
  void addTo(double[] vector, FunctionSpace whole, Form linear) {
    int[] origin = origins(whole);
    double[] local = LinearProblem.load(linear, part(whole));
    for (int dof = 0; dof < local.length; dof++) {
      vector[origin[dof]] += local[dof];
    }
  }

  /** Adds a bilinear form of {@link #part} to a matrix of the whole space. */
  void addTo(SparseMatrix matrix, FunctionSpace whole, Form bilinear) {
    int[] origin = origins(whole);
    SparseMatrix local = Assembly.matrix(bilinear);
    int[] start = local.pattern().rowStart();
    int[] column = local.pattern().columnIndices();
    for (int i = 0; i < origin.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        matrix.values()[matrix.pattern().find(origin[i], origin[column[k]])] += local.values()[k];
      }
    }
  }
}
