package org.whittle.field.internal.trend;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import org.whittle.field.Matern;
import org.whittle.field.internal.matern.Parameters;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Scalar;
import org.whittle.mesh.Mesh;

/** Formulas at scattered points, which need not lie in a mesh. */
public final class Formulas {
  private Formulas() {}

  /** The values of a tree of coordinates and functions given by code. */
  static double[] at(Expr formula, List<double[]> points) {
    IdentityHashMap<Scalar, double[]> known = new IdentityHashMap<>();
    double[] values = {};
    for (Scalar node : Scalar.postOrder(formula.components())) {
      double[][] of = node.operands().stream().map(known::get).toArray(double[][]::new);
      values = new double[points.size()];
      Arrays.setAll(values, i -> value(node, of, i, points.get(i)));
      known.put(node, values);
    }
    return values;
  }

  /**
   * A field's mean. Beyond its own mesh it keeps the nearest value, unless a formula holds there.
   */
  public static double[] mean(Matern field, List<double[]> points) {
    Expr mean = field.parts().mean();
    Mesh own = mean.mesh().orElse(null);
    if (own == null) {
      return at(mean, points);
    }
    boolean plain =
        mean.isAnalytic()
            && Scalar.postOrder(mean.components()).stream()
                .allMatch(
                    node ->
                        node instanceof Scalar.Constant
                            || node instanceof Scalar.Coordinate
                            || !node.operands().isEmpty());
    double[] values =
        plain ? at(mean, points) : points.stream().mapToDouble(x -> Double.NaN).toArray();
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      FeFunction resolved = Parameters.resolved(mean, 65_536);
      for (int i = 0; i < values.length; i++) {
        if (!Double.isFinite(values[i])) {
          var place = resolved.space().mesh().locator().nearest(points.get(i));
          values[i] = resolved.inCell(place.cell(), place.barycentric())[0];
        }
      }
    }
    return values;
  }

  private static double value(Scalar node, double[][] of, int i, double[] x) {
    if (node instanceof Scalar.Binary f) {
      return f.op().apply(of[0][i], of[1][i]);
    } else if (node instanceof Scalar.Unary f) {
      return f.op().apply(of[0][i]);
    } else if (node instanceof Scalar.Select) {
      return of[of[0][i] != 0 ? 1 : 2][i];
    } else if (node instanceof Scalar.Constant constant) {
      return constant.value();
    }
    return node instanceof Scalar.Coordinate coordinate
        ? x[coordinate.axis()]
        : ((Scalar.Lambda) node).function().at(x);
  }
}
