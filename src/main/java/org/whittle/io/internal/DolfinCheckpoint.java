package org.whittle.io.internal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.element.CellType;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.Ints;
import org.whittle.io.internal.bytes.XmlElement;
import org.whittle.io.internal.cells.DataArray;
import org.whittle.io.internal.cells.Lattice;
import org.whittle.io.internal.cells.RawMesh;

/**
 * A function from legacy DOLFIN's {@code write_checkpoint}. Its items are each cell's unknowns, one
 * component after another, and the unknowns' values. Row by row, they follow the topology.
 */
final class DolfinCheckpoint {
  private DolfinCheckpoint() {}

  static boolean is(XmlElement attribute) {
    return attribute.get("ItemType").equalsIgnoreCase("FiniteElementFunction");
  }

  /** Adds the function on these cells. What is wrong with it shows only when it is asked for. */
  static void add(
      RawMesh raw,
      XmlElement attribute,
      List<XmlElement> data,
      XdmfItems items,
      int first,
      int cells) {
    String family = attribute.get("ElementFamily");
    int degree = Math.min(attribute.count("ElementDegree", 0), Lattice.MAX_DEGREE);
    int dim =
        List.of("", "interval", "triangle", "tetrahedron").indexOf(attribute.get("ElementCell"));
    boolean known =
        (dim == raw.tdim() && (family.matches("CG|DG") || (family.equals("CR") && degree == 1)))
            || (family.matches("DG|DQ") && degree == 0);
    long size = known ? Lattice.size(CellType.simplex(dim), degree) : 1;
    long width = data.isEmpty() ? 1 : Math.max(1, XdmfItems.count(data.get(0)) / size / cells);
    int row = (int) Math.min(Input.MAX_COUNT, size * width);
    DataArray array = new DataArray(attribute.get("Name"), true, row, false, null);
    array.space =
        new DataArray.Space(known && family.equals("CG") ? "P" : "DG", known ? degree : 0);
    raw.array(array)
        .addPart(
            first,
            () -> {
              if (!known) {
                throw attribute.error(
                    "the element %s is not supported. In DOLFIN, project the function into CG or DG on simplices, or into DG 0.",
                    InputFiles.quote(
                        family + " " + degree + " on " + attribute.get("ElementCell")));
              } else if (data.size() < 2) {
                throw attribute.error("it needs an item of unknowns and one of their values.");
              }
              double[] values = cellValues(attribute, data, items, (long) row * cells);
              return onLattice(values, dim, degree, (int) width, family.equals("CR"));
            });
  }

  private static double[] cellValues(
      XmlElement attribute, List<XmlElement> data, XdmfItems items, long count) throws IOException {
    double[] unknowns = data.get(0).requireCount(items.read(data.get(0)), count);
    double[] values = items.read(data.get(1));
    if (!Arrays.stream(unknowns).allMatch(k -> k >= 0 && k < values.length)) {
      throw attribute.error(
          "its cells use more than its %s values. Save the file again.", values.length);
    }
    return Arrays.stream(unknowns).map(k -> values[(int) k]).toArray();
  }

  /** Reorders each cell's values: by the nodes of the lattice, with components interleaved. */
  private static double[] onLattice(
      double[] values, int dim, int degree, int width, boolean onFacets) {
    int[] order = degree == 0 ? new int[1] : order(new Lattice(dim, degree));
    double[] result = new double[values.length];
    for (int at = 0; at < values.length; at += order.length) {
      int component = at / order.length % width;
      // Crouzeix-Raviart's basis function of the facet opposite vertex i is 1 - dim * lambda_i.
      double sum = Arrays.stream(values, at, at + order.length).sum();
      for (int k = 0; k < order.length; k++) {
        result[at - component * order.length + order[k] * width + component] =
            onFacets && dim > 1 ? sum - dim * values[at + k] : values[at + k];
      }
    }
    return result;
  }

  /**
   * The lattice's nodes in FIAT's order: by the dimension of their entity; vertices ascending and
   * other entities descending; within an entity, the last coordinate slowest.
   */
  private static int[] order(Lattice lattice) {
    List<int[]> keys = new ArrayList<>();
    for (int node = 0; node < lattice.size(); node++) {
      double[] lambda = lattice.barycentric(node);
      int[] entity = IntStream.rangeClosed(0, lattice.dim).filter(i -> lambda[i] > 0).toArray();
      Ints key = new Ints();
      key.add(entity.length);
      Arrays.stream(entity).forEach(i -> key.add(entity.length == 1 ? i : -i));
      for (int i = lattice.dim; i >= 0; i--) {
        key.add((int) Math.round(lambda[i] * lattice.degree));
      }
      keys.add(key.toArray());
    }
    return IntStream.range(0, keys.size())
        .boxed()
        .sorted(Comparator.comparing(keys::get, Arrays::compare))
        .mapToInt(node -> node)
        .toArray();
  }
}
