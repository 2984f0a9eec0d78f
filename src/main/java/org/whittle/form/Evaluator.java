package org.whittle.form;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Scalar.*;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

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
  private final Map<List<Object>, double[]> bases = new HashMap<>();
  private int cell = -1;
  private int facet;
  private double[] point = {};
  private double[] x = {};
  private double[][] gradients = {};

  public Evaluator(Mesh mesh, List<Scalar> trees) {
    this.mesh = mesh;
    nodes = Scalar.postOrder(trees);
    IdentityHashMap<Scalar, Integer> index = new IdentityHashMap<>();
    nodes.forEach(node -> index.put(node, index.size()));
    Function<List<Scalar>, int[]> places =
        some -> some.stream().mapToInt(node -> Objects.requireNonNull(index.get(node))).toArray();
    operands = nodes.stream().map(Scalar::operands).map(places).toArray(int[][]::new);
    roots = places.apply(trees);
    values = new double[nodes.size()];
  }

  /** The values of trees that hold no test or trial function. */
  public double[] at(int inCell, double[] barycentric) {
    moveTo(inCell, -1, barycentric);
    return values(argument -> Double.NaN);
  }

  /** Goes to a point of a cell, or of its facet opposite a vertex if that is not negative. */
  public void moveTo(int inCell, int onFacet, double[] barycentric) {
    if (inCell != cell) {
      cell = inCell;
      gradients = mesh.barycentricGradients(cell);
    }
    facet = onFacet;
    point = barycentric;
    x = mesh.point(cell, point);
    bases.clear();
  }

  /** The trees' values here, given those of the test and the trial function. */
  public double[] values(ToDoubleFunction<Argument> arguments) {
    for (int k = 0; k < values.length; k++) {
      Scalar node = nodes.get(k);
      values[k] =
          node instanceof Argument u ? arguments.applyAsDouble(u) : value(node, operands[k]);
    }
    double[] results = new double[roots.length];
    Arrays.setAll(results, k -> values[roots[k]]);
    return results;
  }

  /** The measure of the cell or the facet. */
  public double measure() {
    return mesh.cellMeasure(cell) * (facet < 0 ? 1 : mesh.tdim() * slope());
  }

  /** The basis functions' derivatives along physical axes here, by the chain rule. */
  public double[] basis(FunctionSpace space, List<Integer> axes) {
    return bases.computeIfAbsent(
        List.of(space, axes),
        key -> {
          double[] sums = new double[space.element().size()];
          for (int choice = 0; choice < Math.pow(mesh.tdim(), axes.size()); choice++) {
            List<Integer> reference = new ArrayList<>();
            double factor = 1;
            for (int k = 0, rest = choice; k < axes.size(); k++, rest /= mesh.tdim()) {
              reference.add(rest % mesh.tdim());
              factor *= gradients[rest % mesh.tdim() + 1][axes.get(k)];
            }
            double[] derivatives = space.element().derivatives(reference, point);
            for (int j = 0; j < sums.length; j++) {
              sums[j] += factor * derivatives[j];
            }
          }
          return sums;
        });
  }

  private double slope() {
    return Math.sqrt(Arrays.stream(gradients[facet]).map(g -> g * g).sum());
  }

  private double value(Scalar node, int[] of) {
    if (node instanceof Binary f) {
      return f.op().apply(values[of[0]], values[of[1]]);
    } else if (node instanceof Unary f) {
      return f.op().apply(values[of[0]]);
    } else if (node instanceof Select) {
      return values[of[values[of[0]] != 0 ? 1 : 2]];
    } else if (node instanceof Constant constant) {
      return constant.value();
    } else if (node instanceof Coordinate coordinate) {
      return x[coordinate.axis()];
    } else if (node instanceof Normal n) {
      if (facet < 0) {
        throw new InvalidInputException(
            "facetNormal exists only on facets, in an integral with ds.");
      }
      return -gradients[facet][n.axis()] / slope();
    } else if (node instanceof Tangent t) {
      return IntStream.range(0, gradients.length)
          .mapToDouble(
              v -> mesh.coordinate(mesh.vertex(cell, v), t.row()) * gradients[v][t.column()])
          .sum();
    } else if (node instanceof Coefficient f) {
      double[] basis = basis(f.space(), f.axes());
      double sum = 0;
      for (int j = 0; j < basis.length; j++) {
        sum +=
            basis[j] * f.values()[f.space().node(cell, j) * f.space().components() + f.component()];
      }
      return sum;
    }
    return ((Lambda) node).function().at(x.clone());
  }
}
