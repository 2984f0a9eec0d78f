package org.whittle.form;

import static org.whittle.form.Scalars.*;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Scalar.*;
import org.whittle.mesh.Mesh;

/** Symbolic derivatives. On curves and surfaces, those along an axis are tangential. */
final class Derivatives {
  private Derivatives() {}

  static List<Scalar> along(int axis, Mesh mesh, List<Scalar> roots) {
    return of(roots, leaf -> ofLeaf(leaf, axis, mesh));
  }

  /** By the chain rule, from the leaves' derivatives. */
  static List<Scalar> of(List<Scalar> roots, UnaryOperator<Scalar> ofLeaf) {
    return Scalars.<Scalar>fold(
        roots,
        (node, slopes) -> {
          if (!slopes.isEmpty() && slopes.stream().allMatch(slope -> Scalars.is(slope, 0))) {
            return ZERO;
          } else if (node instanceof Scalar.Restricted f) {
            return Scalars.restricted(slopes.get(0), f.side());
          } else if (node instanceof Unary unary) {
            return unary.op() == UnaryOp.NEGATE
                ? negate(slopes.get(0))
                : times(outer(unary, slopes.get(0)), slopes.get(0));
          } else if (node instanceof Binary binary) {
            return ofBinary(binary, slopes.get(0), slopes.get(1));
          } else if (node instanceof Select choice) {
            return select(choice.condition(), slopes.get(1), slopes.get(2));
          }
          return ofLeaf.apply(node);
        });
  }

  private static Scalar ofLeaf(Scalar node, int axis, Mesh mesh) {
    if (node instanceof Coordinate x) {
      return mesh.tdim() < mesh.gdim()
          ? new Tangent(x.axis(), axis)
          : x.axis() == axis ? ONE : ZERO;
    } else if (node instanceof Argument u) {
      return new Argument(u.trial(), u.component(), with(u.axes(), axis));
    } else if (node instanceof Coefficient f) {
      return (mesh.hasStraightSimplices() ? f.axes().size() : 0)
              >= f.space().element().embeddedDegree()
          ? ZERO
          : new Coefficient(f.space(), f.values(), f.component(), with(f.axes(), axis));
    } else if (!mesh.isAffine() && (node instanceof Tangent || node instanceof Scalar.Normal)) {
      throw new InvalidInputException(
          "On curved cells, the normal and a surface's tangents cannot be differentiated. Project them into a space first.");
    } else if (node instanceof Lambda) {
      throw new InvalidInputException(
          "A lambda cannot be differentiated. Write it as a formula, or interpolate it into a space first.");
    } else if (node instanceof Generalised) {
      throw new InvalidInputException(
          "White noise cannot be differentiated. Move the derivative onto the test function.");
    }
    return ZERO;
  }

  static List<Integer> with(List<Integer> axes, int axis) {
    return axes.isEmpty()
        ? List.of(axis)
        : Stream.concat(axes.stream(), Stream.of(axis)).sorted().toList();
  }

  /** f'(a), for the node f(a). */
  private static Scalar outer(Unary f, Scalar da) {
    Scalar a = f.operand();
    return switch (f.op()) {
      case NEGATE -> negate(ONE);
      case ABS -> unary(UnaryOp.SIGN, a);
      case SIGN -> ZERO;
      case SQRT -> unlessFlatZero(a, da, over(new Constant(0.5), f));
      case EXP -> f;
      case LN -> over(ONE, a);
      case SIN -> unary(UnaryOp.COS, a);
      case COS -> negate(unary(UnaryOp.SIN, a));
      case TAN -> plus(ONE, times(f, f));
      case ASIN -> over(ONE, unary(UnaryOp.SQRT, minus(ONE, times(a, a))));
      case ACOS -> over(negate(ONE), unary(UnaryOp.SQRT, minus(ONE, times(a, a))));
      case ATAN -> over(ONE, plus(ONE, times(a, a)));
      case SINH -> unary(UnaryOp.COSH, a);
      case COSH -> unary(UnaryOp.SINH, a);
      case TANH -> minus(ONE, times(f, f));
      case ERF ->
          times(new Constant(2 / Math.sqrt(Math.PI)), unary(UnaryOp.EXP, negate(times(a, a))));
    };
  }

  private static Scalar ofBinary(Binary f, Scalar da, Scalar db) {
    Scalar a = f.left();
    Scalar b = f.right();
    return switch (f.op()) {
      case ADD, SUBTRACT -> binary(f.op(), da, db);
      case MULTIPLY -> plus(times(da, b), times(a, db));
      case DIVIDE -> over(minus(da, times(f, db)), b);
      case POWER -> {
        Scalar slope = times(b, binary(BinaryOp.POWER, a, minus(b, ONE)));
        yield plus(
            times(
                b instanceof Constant p && p.value() >= 1 ? slope : unlessFlatZero(a, da, slope),
                da),
            times(select(a, times(f, unary(UnaryOp.LN, a)), ZERO), db));
      }
      case ATAN2 -> over(minus(times(b, da), times(a, db)), plus(times(a, a), times(b, b)));
      case MIN -> select(binary(BinaryOp.LESS, a, b), da, db);
      case MAX -> select(binary(BinaryOp.LESS, a, b), db, da);
      case LESS, LESS_OR_EQUAL, EQUAL -> ZERO;
    };
  }

  /** A power's outer derivative, which may be infinite, or 0 where its base stays at 0. */
  private static Scalar unlessFlatZero(Scalar base, Scalar slope, Scalar outer) {
    // A test or trial function has no value to ask for, so in its direction any zero counts.
    boolean known = Scalar.postOrder(List.of(slope)).stream().noneMatch(Argument.class::isInstance);
    return select(
        known ? plus(unary(UnaryOp.ABS, base), unary(UnaryOp.ABS, slope)) : base, outer, ZERO);
  }
}
