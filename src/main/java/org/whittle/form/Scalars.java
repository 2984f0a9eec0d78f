package org.whittle.form;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.form.Scalar.Binary;
import org.whittle.form.Scalar.Constant;
import org.whittle.form.Scalar.Select;
import org.whittle.form.Scalar.Unary;

/** Builds nodes, folding constants, zeros and ones on the way. */
final class Scalars {
  static final Scalar ZERO = new Constant(0);
  static final Scalar ONE = new Constant(1);

  private Scalars() {}

  static boolean is(Scalar node, double value) {
    return node instanceof Constant constant && constant.value() == value;
  }

  static Scalar unary(UnaryOp op, Scalar a) {
    return a instanceof Constant constant
        ? new Constant(op.apply(constant.value()))
        : new Unary(op, a);
  }

  static Scalar binary(BinaryOp op, Scalar a, Scalar b) {
    if (a instanceof Constant x && b instanceof Constant y) {
      return new Constant(op.apply(x.value(), y.value()));
    }
    Scalar node = new Binary(op, a, b);
    return switch (op) {
      case ADD -> is(a, 0) ? b : is(b, 0) ? a : node;
      case SUBTRACT -> is(b, 0) ? a : is(a, 0) ? negate(b) : node;
      case MULTIPLY -> is(a, 0) || is(b, 0) ? ZERO : is(a, 1) ? b : is(b, 1) ? a : node;
      case DIVIDE -> is(a, 0) || is(b, 1) ? a : node;
      case POWER -> is(b, 0) ? ONE : is(b, 1) ? a : is(b, 2) ? times(a, a) : node;
      default -> node;
    };
  }

  static Scalar select(Scalar condition, Scalar a, Scalar b) {
    if (condition instanceof Constant constant) {
      return constant.value() != 0 ? a : b;
    }
    return is(a, 0) && is(b, 0) ? ZERO : new Select(condition, a, b);
  }

  static Scalar restricted(Scalar a, int side) {
    return a instanceof Constant ? a : new Scalar.Restricted(a, side);
  }

  /** The same operation on other operands. */
  static Scalar rebuild(Scalar node, List<Scalar> operands) {
    if (node instanceof Unary f) {
      return unary(f.op(), operands.get(0));
    } else if (node instanceof Binary f) {
      return binary(f.op(), operands.get(0), operands.get(1));
    }
    return node instanceof Scalar.Restricted f
        ? restricted(operands.get(0), f.side())
        : select(operands.get(0), operands.get(1), operands.get(2));
  }

  static Scalar plus(Scalar a, Scalar b) {
    return binary(BinaryOp.ADD, a, b);
  }

  static Scalar minus(Scalar a, Scalar b) {
    return binary(BinaryOp.SUBTRACT, a, b);
  }

  static Scalar times(Scalar a, Scalar b) {
    return binary(BinaryOp.MULTIPLY, a, b);
  }

  static Scalar over(Scalar a, Scalar b) {
    return binary(BinaryOp.DIVIDE, a, b);
  }

  static Scalar negate(Scalar a) {
    return unary(UnaryOp.NEGATE, a);
  }

  static Scalar sum(int count, IntFunction<Scalar> term) {
    return IntStream.range(0, count).mapToObj(term).reduce(ZERO, Scalars::plus);
  }

  static List<Scalar> cross(List<Scalar> a, List<Scalar> b) {
    return IntStream.range(0, 3)
        .mapToObj(
            i ->
                minus(
                    times(a.get((i + 1) % 3), b.get((i + 2) % 3)),
                    times(a.get((i + 2) % 3), b.get((i + 1) % 3))))
        .toList();
  }

  /** Computes a value for each node from its operands' values, and returns those of the roots. */
  static <T> List<T> fold(List<Scalar> roots, BiFunction<Scalar, List<T>, T> rule) {
    IdentityHashMap<Scalar, T> values = new IdentityHashMap<>();
    for (Scalar node : Scalar.postOrder(roots)) {
      values.put(node, rule.apply(node, lookUp(node.operands(), values)));
    }
    return lookUp(roots, values);
  }

  private static <T> List<T> lookUp(List<Scalar> nodes, IdentityHashMap<Scalar, T> values) {
    List<T> found = new ArrayList<>(nodes.size());
    for (Scalar node : nodes) {
      found.add(Objects.requireNonNull(values.get(node)));
    }
    return found;
  }
}
