package org.whittle.study.internal.flow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.Memo;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshBuilder;
import org.whittle.mesh.Region;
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

  /** Takes the ascending cells, and sets of their sides as {@link DiffusionData} numbers them. */
  LooseCells(Mesh whole, int[] cells, List<BitSet> tagged) {
    this.cells = cells;
    this.tagged = tagged;
    int corners = whole.tdim() + 1;
    int[] vertices = IntStream.range(0, cells.length * corners).toArray();
    double[] coordinates =
        Arrays.stream(vertices)
            .mapToObj(k -> whole.point(whole.vertex(cells[k / corners], k % corners)))
            .flatMapToDouble(Arrays::stream)
            .toArray();
    MeshBuilder builder = Mesh.builder(whole.gdim(), coordinates, whole.tdim(), vertices);
    for (int tag = 0; tag < tagged.size(); tag++) {
      int[] facets =
          tagged.get(tag).stream()
              .flatMap(
                  side ->
                      IntStream.range(0, corners)
                          .filter(i -> i != side % corners)
                          .map(i -> Arrays.binarySearch(cells, side / corners) * corners + i))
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

  /** A scalar function of the whole mesh, on these cells. */
  FeFunction restrict(FeFunction f) {
    FunctionSpace part = f.space().on(mesh);
    int[] origin = dofs.get(part, () -> origins(f.space(), part));
    double[] values = new double[origin.length];
    Arrays.setAll(values, dof -> f.value(origin[dof]));
    return FeFunction.of(part, values);
  }

  private int[] origins(FunctionSpace whole, FunctionSpace part) {
    int[] origin = new int[part.dim()];
    for (int k = 0; k < cells.length; k++) {
      for (int i = 0; i < part.element().size(); i++) {
        origin[part.node(k, i)] = whole.node(cells[k], i);
      }
    }
    return origin;
  }
}
