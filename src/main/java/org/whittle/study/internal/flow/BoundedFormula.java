package org.whittle.study.internal.flow;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.whittle.form.BinaryOp;
import org.whittle.form.Expr;
import org.whittle.form.Scalar;

/**
 * A scalar function of the coordinates: its values, and its bounds on simplices. For one thread.
 */
final class BoundedFormula {
  /** Operands come before their users, and the root last. */
  private final List<Scalar> nodes = new ArrayList<>();

  private final List<int[]> operands = new ArrayList<>();
  private final double[] values;

  /** Equal parts become one, so that a product of two is known to be a square. */
  private BoundedFormula(List<Scalar> all) {
    IdentityHashMap<Scalar, Integer> index = new IdentityHashMap<>();
    Map<List<Object>, Integer> byContent = new HashMap<>();
    for (Scalar node : all) {
      List<Integer> of = node.operands().stream().map(index::get).toList();
      Object kind =
          node instanceof Scalar.Binary binary
              ? binary.op()
              : node instanceof Scalar.Unary unary ? unary.op() : of.isEmpty() ? node : "select";
      int place = byContent.computeIfAbsent(List.of(kind, of), key -> nodes.size());
      index.put(node, place);
      if (place == nodes.size()) {
        nodes.add(node);
        operands.add(of.stream().mapToInt(k -> k).toArray());
      }
    }
    values = new double[nodes.size()];
  }

  /** Empty if the expression is a constant, or depends on more than the coordinates. */
  static Optional<BoundedFormula> of(Expr f) {
    List<Scalar> nodes = Scalar.postOrder(f.components());
    return f.isAnalytic()
            && !(f.components().get(0) instanceof Scalar.Constant)
            && nodes.stream().noneMatch(Scalar.Tangent.class::isInstance)
        ? Optional.of(new BoundedFormula(nodes))
        : Optional.empty();
  }

  /**
   * Whether a part is given by code, whose bounds are only as good as the points that are tried.
   */
  boolean hasCode() {
    return nodes.stream().anyMatch(Scalar.Lambda.class::isInstance);
  }

  double at(double[] x) {
    for (int k = 0; k < values.length; k++) {
      Scalar node = nodes.get(k);
      int[] of = operands.get(k);
      if (node instanceof Scalar.Binary binary) {
        values[k] = binary.op().apply(values[of[0]], values[of[1]]);
      } else if (node instanceof Scalar.Constant constant) {
        values[k] = constant.value();
      } else if (node instanceof Scalar.Coordinate coordinate) {
        values[k] = x[coordinate.axis()];
      } else if (node instanceof Scalar.Unary unary) {
        values[k] = unary.op().apply(values[of[0]]);
      } else if (node instanceof Scalar.Lambda lambda) {
        values[k] = lambda.function().at(x);
      } else {
        values[k] = values[of[values[of[0]] != 0 ? 1 : 2]];
      }
    }
    return values[values.length - 1];
  }

  /** The bounds between these corners. Code cannot be bounded, so its values at them stand in. */
  Bounds between(List<double[]> corners) {
    Bounds[] bounds = new Bounds[values.length];
    double[] seen = new double[corners.size()];
    for (int k = 0; k < bounds.length; k++) {
      Scalar node = nodes.get(k);
      int[] of = operands.get(k);
      if (node instanceof Scalar.Binary binary) {
        bounds[k] =
            binary.op() == BinaryOp.MULTIPLY && of[0] == of[1]
                ? bounds[of[0]].apply(BinaryOp.POWER, Bounds.of(2))
                : bounds[of[0]].apply(binary.op(), bounds[of[1]]);
      } else if (node instanceof Scalar.Constant constant) {
        bounds[k] = Bounds.of(constant.value());
      } else if (node instanceof Scalar.Unary unary) {
        bounds[k] = bounds[of[0]].apply(unary.op());
      } else if (node instanceof Scalar.Select) {
        bounds[k] = bounds[of[0]].select(bounds[of[1]], bounds[of[2]]);
      } else {
        for (int i = 0; i < seen.length; i++) {
          seen[i] =
              node instanceof Scalar.Lambda lambda
                  ? lambda.function().at(corners.get(i).clone())
                  : corners.get(i)[((Scalar.Coordinate) node).axis()];
        }
        bounds[k] = Bounds.of(seen);
      }
    }
    return bounds[bounds.length - 1];
  }
}
