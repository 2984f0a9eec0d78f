package org.whittle.form;

import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.whittle.form.Scalar.Binary;
import org.whittle.form.Scalar.Coefficient;
import org.whittle.form.Scalar.Reference;
import org.whittle.mesh.Mesh;

/**
 * Evaluates scalar trees at one point of a cell after another. One thread may use it.
 *
 * @hidden
 */
public final class Evaluator {
  private final Mesh mesh;
  private final List<Scalar> nodes;
  private final int[][] operands;
  private final int[] roots;
  private final double[] values;

  /** For each {@link Reference}, the first node that needs the same basis, and that basis here. */
  private final int[] sharing;

  private final double[][] bases;
  private int[] cells = {};
  private List<double[]> points = List.of();

  /** For known functions. */
  public Evaluator(Mesh mesh, List<Scalar> trees) {
    this(PullBack.of(mesh, trees), mesh);
  }

  /** For an integrand that is pulled back. */
  public Evaluator(Mesh mesh, Scalar integrand) {
    this(List.of(integrand), mesh);
  }

  private Evaluator(List<Scalar> trees, Mesh mesh) {
    this.mesh = mesh;
    nodes = Scalar.postOrder(trees);
    IdentityHashMap<Scalar, Integer> index = new IdentityHashMap<>();
    nodes.forEach(node -> index.put(node, index.size()));
    Function<List<Scalar>, int[]> places =
        some -> some.stream().mapToInt(node -> Objects.requireNonNull(index.get(node))).toArray();
    operands = nodes.stream().map(Scalar::operands).map(places).toArray(int[][]::new);
    roots = places.apply(trees);
    values = new double[nodes.size()];
    Map<List<Object>, Integer> firsts = new HashMap<>();
    sharing =
        IntStream.range(0, values.length)
            .map(
                k ->
                    nodes.get(k) instanceof Reference f
                        ? firsts.computeIfAbsent(
                            List.of(f.element(), f.side(), f.direction(), f.axes()), key -> k)
                        : -1)
            .toArray();
    bases = new double[values.length][];
  }

  /** The values of trees that hold no test or trial function. */
  public double[] at(int cell, double[] barycentric) {
    moveTo(new int[] {cell}, List.of(barycentric));
    return values(0, 0);
  }

  /** Goes to a point, as the cell on each side has it. */
  public void moveTo(int[] inCells, List<double[]> barycentric) {
    cells = inCells;
    points = barycentric;
    for (int k = 0; k < values.length; k++) {
      if (nodes.get(k) instanceof Reference f) {
        bases[k] =
            sharing[k] < k
                ? bases[sharing[k]]
                : f.element().derivatives(f.direction(), f.axes(), points.get(f.side()));
        values[k] = f.isArgument() ? 0 : known(f, bases[k]);
      }
    }
  }

  /**
   * The trees' values here for a test and a trial basis function, which count by side, by component
   * and by node.
   */
  public double[] values(int test, int trial) {
    for (int k = 0; k < values.length; k++) {
      if (!(nodes.get(k) instanceof Reference f)) {
        values[k] = value(nodes.get(k), operands[k]);
      } else if (f.isArgument()) {
        int i = f.source() == Reference.Source.TEST ? test : trial;
        values[k] = i / bases[k].length == f.component() ? bases[k][i % bases[k].length] : 0;
      }
    }
    double[] results = new double[roots.length];
    Arrays.setAll(results, k -> values[roots[k]]);
    return results;
  }

  private double known(Reference leaf, double[] basis) {
    int cell = cells[leaf.side()];
    Coefficient f = leaf.function();
    double origin = f == null ? mesh.mapCoordinate(cell, 0, leaf.component()) : 0;
    double sum = 0;
    for (int j = 0; j < basis.length; j++) {
      sum +=
          basis[j]
              * (f == null
                  ? mesh.mapCoordinate(cell, j, leaf.component()) - origin
                  : f.values()[
                      f.space().node(cell, j) * f.space().components() + leaf.component()]);
    }
    return leaf.axes().isEmpty() ? origin + sum : sum;
  }

  private double value(Scalar node, int[] of) {
    if (node instanceof Binary f) {
      return f.op().apply(values[of[0]], values[of[1]]);
    } else if (node instanceof Scalar.Unary f) {
      return f.op().apply(values[of[0]]);
    } else if (node instanceof Scalar.Select) {
      return values[of[values[of[0]] != 0 ? 1 : 2]];
    }
    return node instanceof Scalar.Constant constant
        ? constant.value()
        : ((Scalar.Lambda) node).function().at(mesh.point(cells[0], points.get(0)));
  }
}
