package org.whittle.form;

import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;

/** Tensor algebra, calculus and pointwise functions of expressions, with UFL's conventions. */
public final class Operators {
  private Operators() {}

  /** Appends an index for the direction of the derivative. */
  public static Expr grad(Expr f) {
    int g = f.requireMesh("be differentiated").gdim();
    List<Expr> partials = IntStream.range(0, g).mapToObj(f::dx).toList();
    return Expr.build(
        concat(f.shape(), List.of(g)), f.signature, c -> partials.get(c % g).component(c / g));
  }

  /** Contracts the last index with the direction of the derivative. */
  public static Expr div(Expr f) {
    int g = f.requireMesh("be differentiated").gdim();
    int rank = f.shape().size();
    if (rank == 0 || f.shape().get(rank - 1) != g) {
      throw InvalidInputException.of(
          "div needs a vector of %s or a matrix of %s columns, but got %s.",
          g, g, f.describeShape());
    }
    List<Expr> partials = IntStream.range(0, g).mapToObj(f::dx).toList();
    return Expr.build(
        f.shape().subList(0, rank - 1),
        f.signature,
        c -> Scalars.sum(g, k -> partials.get(k).component(c * g + k)));
  }

  /** The sum of the products of all components. */
  public static Expr inner(Expr a, Expr b) {
    if (!a.shape().equals(b.shape())) {
      throw InvalidInputException.of(
          "inner needs equal shapes, but got %s and %s.", a.describeShape(), b.describeShape());
    }
    return Expr.scalar(
        Scalars.sum(a.components().size(), c -> Scalars.times(a.component(c), b.component(c))),
        a.signature.times(b.signature));
  }

  /** Contracts the last index of a with the first of b. */
  public static Expr dot(Expr a, Expr b) {
    List<Integer> left = a.shape();
    List<Integer> right = b.shape();
    if (left.isEmpty() && right.isEmpty()) {
      return a.times(b);
    }
    if (left.isEmpty() || right.isEmpty() || !left.get(left.size() - 1).equals(right.get(0))) {
      throw InvalidInputException.of(
          "Cannot contract %s with %s: the inner sizes differ.",
          a.describeShape(), b.describeShape());
    }
    int n = right.get(0);
    int rest = b.components().size() / n;
    return Expr.build(
        concat(left.subList(0, left.size() - 1), right.subList(1, right.size())),
        a.signature.times(b.signature),
        c ->
            Scalars.sum(
                n,
                k ->
                    Scalars.times(
                        a.component(c / rest * n + k), b.component(k * rest + c % rest))));
  }

  public static Expr outer(Expr a, Expr b) {
    int n = b.components().size();
    return Expr.build(
        concat(a.shape(), b.shape()),
        a.signature.times(b.signature),
        c -> Scalars.times(a.component(c / n), b.component(c % n)));
  }

  public static Expr transpose(Expr a) {
    if (a.shape().size() != 2) {
      throw new InvalidInputException(
          "transpose needs a matrix, but got " + a.describeShape() + ".");
    }
    int rows = a.shape().get(0);
    int columns = a.shape().get(1);
    return Expr.build(
        List.of(columns, rows), a.signature, c -> a.component(c % rows * columns + c / rows));
  }

  public static Expr tr(Expr a) {
    int n = order("tr", a);
    return Expr.scalar(Scalars.sum(n, k -> a.component(k * n + k)), a.signature);
  }

  public static Expr sym(Expr a) {
    order("sym", a);
    return a.plus(transpose(a)).times(0.5);
  }

  public static Expr identity(int n) {
    Numbers.requirePositive("The identity's size", n);
    return Expr.build(
        List.of(n, n), Signature.NONE, c -> c / n == c % n ? Scalars.ONE : Scalars.ZERO);
  }

  /** Stacks scalars into a vector, or vectors into the rows of a matrix. */
  public static Expr stack(List<Expr> parts) {
    if (parts.isEmpty()) {
      throw new InvalidInputException("A vector or matrix needs at least one entry.");
    }
    Expr first = parts.get(0);
    for (Expr part : parts) {
      if (!part.shape().equals(first.shape())) {
        throw InvalidInputException.of(
            "Cannot stack %s and %s: the shapes differ.",
            first.describeShape(), part.describeShape());
      }
    }
    int size = first.components().size();
    return Expr.build(
        concat(List.of(parts.size()), first.shape()),
        Expr.beside(parts),
        c -> parts.get(c / size).component(c % size));
  }

  public static Expr apply(UnaryOp op, Expr a) {
    return Expr.scalar(Scalars.unary(op, a.plainScalar(operandOf(op))), a.signature);
  }

  public static Expr apply(BinaryOp op, Expr a, Expr b) {
    return Expr.scalar(
        Scalars.binary(op, a.plainScalar(operandOf(op)), b.plainScalar(operandOf(op))),
        a.signature.join(b.signature));
  }

  /** The first value where the condition is not zero, and the second elsewhere. */
  public static Expr conditional(Expr condition, Expr ifTrue, Expr ifFalse) {
    Scalar test = condition.plainScalar("A condition");
    if (!ifTrue.shape().equals(ifFalse.shape())) {
      throw InvalidInputException.of(
          "conditional needs equal shapes, but got %s and %s.",
          ifTrue.describeShape(), ifFalse.describeShape());
    }
    return Expr.build(
        ifTrue.shape(),
        Expr.beside(List.of(ifTrue, ifFalse)).join(condition.signature),
        c -> Scalars.select(test, ifTrue.component(c), ifFalse.component(c)));
  }

  private static String operandOf(Enum<?> op) {
    return "The operand of " + op.name().toLowerCase(Locale.ROOT);
  }

  private static int order(String operator, Expr a) {
    if (a.shape().size() != 2 || !a.shape().get(0).equals(a.shape().get(1))) {
      throw new InvalidInputException(
          operator + " needs a square matrix, but got " + a.describeShape() + ".");
    }
    return a.shape().get(0);
  }

  private static List<Integer> concat(List<Integer> a, List<Integer> b) {
    return Stream.concat(a.stream(), b.stream()).toList();
  }
}
