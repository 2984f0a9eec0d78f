package org.whittle.form;

import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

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

  /** In 2D the curl of a vector is a scalar, and that of a scalar is a vector. */
  public static Expr curl(Expr f) {
    int g = f.requireMesh("be differentiated").gdim();
    if (g == 2 && f.shape().isEmpty()) {
      return stack(List.of(f.dx(1), f.dx(0).negate()));
    }
    if (g == 1 || !f.shape().equals(List.of(g))) {
      throw InvalidInputException.of(
          "curl needs a vector of 3 in 3D, or a vector of 2 or a scalar in 2D, but got %s in %sD.",
          f.describeShape(), g);
    }
    IntFunction<Expr> about =
        i -> f.get((i + 2) % 3).dx((i + 1) % 3).minus(f.get((i + 1) % 3).dx((i + 2) % 3));
    return g == 2 ? about.apply(2) : stack(IntStream.range(0, 3).mapToObj(about).toList());
  }

  public static Expr cross(Expr a, Expr b) {
    if (!a.shape().equals(List.of(3)) || !b.shape().equals(List.of(3))) {
      throw InvalidInputException.of(
          "cross needs two vectors of 3, but got %s and %s.", a.describeShape(), b.describeShape());
    }
    return Expr.build(
        List.of(3),
        a.signature.times(b.signature),
        Scalars.cross(a.components(), b.components())::get);
  }

  public static Expr det(Expr a) {
    if (a.shape().isEmpty()) {
      return a;
    }
    Expr cofactors = cofactors("det", a);
    return Expr.scalar(
        Scalars.sum(a.shape().get(0), j -> Scalars.times(a.component(j), cofactors.component(j))),
        a.signature);
  }

  public static Expr inv(Expr a) {
    return a.shape().isEmpty()
        ? Expr.of(1).dividedBy(a)
        : transpose(cofactors("inv", a)).dividedBy(det(a));
  }

  static Expr cofactors(String operator, Expr a) {
    int n = order(operator, a.requireKnown("The operand of " + operator));
    if (n > 3) {
      throw InvalidInputException.of(
          "%s takes matrices up to 3 x 3, but got %s.", operator, a.describeShape());
    }
    return Expr.build(
        a.shape(),
        a.signature,
        c ->
            n == 1
                ? Scalars.ONE
                : n == 2
                    ? (c == 0 || c == 3 ? a.component(3 - c) : Scalars.negate(a.component(3 - c)))
                    : Scalars.cross(
                            a.get((c / 3 + 1) % 3).components(),
                            a.get((c / 3 + 2) % 3).components())
                        .get(c % 3));
  }

  /** f('+') - f('-') */
  public static Expr jump(Expr f) {
    return f.side("+").minus(f.side("-"));
  }

  /** f('+') n('+') + f('-') n('-'), with a dot product unless f is a scalar. */
  public static Expr jump(Expr f, Expr n) {
    Expr product = f.shape().isEmpty() ? f.times(n) : dot(f, n);
    return product.side("+").plus(product.side("-"));
  }

  /** The mean of f('+') and f('-'). */
  public static Expr avg(Expr f) {
    return f.side("+").plus(f.side("-")).times(0.5);
  }

  /** Each cell's largest distance between vertices. */
  public static FeFunction cellDiameter(Mesh mesh) {
    return FeFunction.of(
        FunctionSpace.of(mesh, "DG", 0),
        IntStream.range(0, mesh.numCells()).mapToDouble(mesh::cellDiameter).toArray());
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
