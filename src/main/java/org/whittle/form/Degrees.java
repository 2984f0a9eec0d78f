package org.whittle.form;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.ToIntFunction;
import org.whittle.form.Scalar.*;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Estimates an integrand's polynomial degree by UFL's rules: a sum has the larger degree, a product
 * or quotient the sum, and any other function of something that varies adds 2.
 */
final class Degrees {
  /**
   * Stands in for a distribution's degree; the estimate's excess over it is that of its cofactor.
   */
  private static final int MARK = 1 << 20;

  private static final int CEILING = 1000;

  private Degrees() {}

  /** A lambda whose degree the user did not state. */
  record Unstated(PointFunction function) implements PointFunction {
    @Override
    public double at(double[] x) {
      return function.at(x);
    }
  }

  static int of(List<Scalar> roots, Signature signature) {
    return of(roots, leaf -> ofLeaf(leaf, signature));
  }

  /** The degree that the trees would have if all but the test and trial functions were constant. */
  static int ofArguments(List<Scalar> roots, Signature signature) {
    return of(roots, leaf -> leaf instanceof Argument ? ofLeaf(leaf, signature) : 0);
  }

  /** Whether the trees are polynomials on each cell, so that the estimate is their degree. */
  static boolean isExact(List<Scalar> roots, Signature signature) {
    int other = -1;
    return !Scalars.<Integer>fold(
            roots,
            (node, varies) -> {
              if (varies.isEmpty()) {
                return node instanceof Lambda f && f.function() instanceof Unstated
                    ? other
                    : Math.min(1, ofLeaf(node, signature));
              }
              return varies.contains(other)
                      || (varies.contains(1) && !keepsPolynomials(node, varies))
                  ? other
                  : Collections.max(varies);
            })
        .contains(other);
  }

  private static boolean keepsPolynomials(Scalar node, List<Integer> varies) {
    if (node instanceof Binary f) {
      return switch (f.op()) {
        case ADD, SUBTRACT, MULTIPLY -> true;
        case DIVIDE -> varies.get(1) == 0;
        case POWER -> isNatural(f.right());
        default -> false;
      };
    }
    return node instanceof Unary f
        ? f.op() == UnaryOp.NEGATE
        : node instanceof Scalar.Restricted || varies.get(0) == 0;
  }

  private static boolean isNatural(Scalar node) {
    return node instanceof Constant p && p.value() >= 0 && p.value() == Math.rint(p.value());
  }

  private static int of(List<Scalar> roots, ToIntFunction<Scalar> ofLeaf) {
    return Collections.max(
            Scalars.<Integer>fold(
                roots,
                (node, degrees) -> {
                  int degree =
                      degrees.isEmpty() ? ofLeaf.applyAsInt(node) : ofOperation(node, degrees);
                  return degree / MARK * MARK + Math.min(degree % MARK, CEILING);
                }))
        % MARK;
  }

  private static int ofLeaf(Scalar node, Signature signature) {
    if (node instanceof Argument u) {
      FunctionSpace whole =
          Objects.requireNonNull(u.trial() ? signature.trial() : signature.test());
      return lowered(
          whole.leaves().stream()
              .filter(leaf -> leaf.firstComponent() <= u.component())
              .reduce((a, b) -> b)
              .orElseThrow()
              .space(),
          u.axes());
    } else if (node instanceof Coefficient f) {
      return lowered(f.space(), f.axes());
    } else if (node instanceof Lambda f) {
      return f.degree();
    }
    Mesh mesh = signature.mesh();
    return node instanceof Generalised
        ? MARK
        : node instanceof Coordinate ? (mesh == null ? 1 : mesh.mapDegree()) : 0;
  }

  private static int lowered(FunctionSpace space, List<Integer> axes) {
    return Math.max(
        0,
        space.element().embeddedDegree() - (space.mesh().cellType().isSimplex() ? axes.size() : 0));
  }

  /** The degree of the Jacobian's determinant. */
  static int ofMeasure(Mesh mesh) {
    return mesh.isAffine()
        ? 0
        : mesh.tdim() * mesh.mapDegree() - (mesh.cellType().isSimplex() ? mesh.tdim() : 1);
  }

  private static int ofOperation(Scalar node, List<Integer> degrees) {
    int highest = Collections.max(degrees);
    int transcendental = highest == 0 ? 0 : highest + 2;
    if (node instanceof Unary f) {
      return switch (f.op()) {
        case NEGATE, ABS, SIGN -> highest;
        default -> transcendental;
      };
    } else if (node instanceof Binary f) {
      return switch (f.op()) {
        case MULTIPLY, DIVIDE -> degrees.get(0) + degrees.get(1);
        case POWER ->
            f.right() instanceof Constant p && isNatural(p)
                ? (int) Math.min(CEILING, p.value() * highest)
                : transcendental;
        case ATAN2 -> transcendental;
        case LESS, LESS_OR_EQUAL, EQUAL -> 0;
        default -> highest;
      };
    }
    return node instanceof Scalar.Restricted ? highest : Math.max(degrees.get(1), degrees.get(2));
  }
}
