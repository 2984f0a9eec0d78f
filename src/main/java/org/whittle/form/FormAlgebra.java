package org.whittle.form;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.space.FunctionSpace;

/** Operations on whole forms, as in UFL. */
public final class FormAlgebra {
  private FormAlgebra() {}

  /** The terms of F(u, v) that have the trial function. */
  public static Form lhs(Form form) {
    Signature s = form.signature;
    if (s.trial() == null) {
      throw InvalidInputException.of(
          "lhs needs terms with a trial function, but the form has %s. If it is nonlinear in a known function, use newton.",
          s.arguments());
    }
    return form.map(
        new Signature(s.mesh(), s.test(), s.trial(), null),
        integrand -> slope(integrand, leaf -> isTrial(leaf) ? leaf : Scalars.ZERO));
  }

  /** The other terms, with their sign changed: F = 0 is lhs(F) = rhs(F). */
  public static Form rhs(Form form) {
    Signature s = form.signature;
    if (s.test() == null) {
      throw new InvalidInputException(
          "rhs needs a form with a test function, but this is a functional.");
    }
    return form.map(
        new Signature(s.mesh(), s.test(), null, s.noise()),
        integrand ->
            Scalars.negate(replace(integrand, leaf -> isTrial(leaf) ? Scalars.ZERO : leaf)));
  }

  /**
   * The form with a known function in place of its trial function or, if it has none, of its test
   * function.
   */
  public static Form action(Form form, Expr function) {
    Signature s = form.signature;
    boolean trial = s.trial() != null;
    FunctionSpace space = trial ? s.trial() : s.test();
    if (space == null || !space.shape().equals(function.shape())) {
      throw InvalidInputException.of(
          "action cannot put %s into a form with %s.", function.describeShape(), s.arguments());
    }
    Expr known = function.requireKnown("The function of an action").on(form.mesh());
    Map<Scalar, Scalar> values = new HashMap<>();
    return form.map(
        new Signature(s.mesh(), trial ? s.test() : null, null, s.noise()),
        integrand ->
            replace(
                integrand,
                leaf ->
                    leaf instanceof Scalar.Argument u && u.trial() == trial
                        ? values.computeIfAbsent(
                            u, key -> differentiated(known, u.component(), u.axes()))
                        : leaf));
  }

  /** The bilinear form with its test and trial function exchanged. */
  public static Form adjoint(Form form) {
    Signature s = form.requireRank(2, "The operand of adjoint").signature;
    return form.map(
        new Signature(s.mesh(), /* test= */ s.trial(), /* trial= */ s.test(), s.noise()),
        integrand ->
            replace(
                integrand,
                leaf ->
                    leaf instanceof Scalar.Argument u
                        ? new Scalar.Argument(!u.trial(), u.component(), u.axes())
                        : leaf));
  }

  /**
   * The derivative by a function: for a functional in the direction of a test function, and for a
   * linear form in that of a trial function.
   */
  public static Form derivative(Form form, FeFunction function) {
    if (form.rank() == 2) {
      throw new InvalidInputException(
          "The form has a trial function already, so its derivative would have rank 3. Write it with the function itself in place of the trial function.");
    }
    return derivative(
        form,
        function,
        form.rank() == 0
            ? Expr.testFunction(function.space())
            : Expr.trialFunction(function.space()));
  }

  /** The derivative by a function in any direction of its shape, known or not. */
  public static Form derivative(Form form, FeFunction function, Expr direction) {
    if (!direction.shape().equals(function.shape())) {
      throw InvalidInputException.of(
          "The function is %s, but the direction is %s.",
          function.describeShape(), direction.describeShape());
    }
    if (!dependsOn(form, function)) {
      throw new InvalidInputException(
          "The form does not hold the function by which it is to be differentiated. It must be that very function or its parts, not a copy or an interpolant.");
    }
    Signature signature = form.signature.times(direction.signature);
    if (signature.trial() != null && signature.test() == null) {
      throw new InvalidInputException(
          "A functional's derivative needs a test function as its direction, not a trial function.");
    }
    Expr along = direction.on(form.mesh());
    Map<Scalar, Scalar> slopes = new HashMap<>();
    return form.map(
        signature,
        integrand ->
            slope(
                integrand,
                leaf ->
                    componentOf(function, leaf) < 0
                        ? Scalars.ZERO
                        : slopes.computeIfAbsent(
                            leaf,
                            key ->
                                differentiated(
                                    along,
                                    componentOf(function, leaf),
                                    ((Scalar.Coefficient) leaf).axes()))));
  }

  /** Whether the function, or a part of it, occurs in the form. */
  public static boolean dependsOn(Form form, FeFunction function) {
    return Scalar.postOrder(form.integrals().stream().map(Form.Integral::integrand).toList())
        .stream()
        .anyMatch(node -> componentOf(function, node) >= 0);
  }

  /**
   * Whether the function occurs under a sign, a comparison or a condition.
   *
   * @hidden
   */
  public static boolean switchesOn(Form form, FeFunction function) {
    Set<BinaryOp> comparisons = Set.of(BinaryOp.LESS, BinaryOp.LESS_OR_EQUAL, BinaryOp.EQUAL);
    List<Scalar> switches =
        Scalar.postOrder(form.integrals().stream().map(Form.Integral::integrand).toList()).stream()
            .flatMap(
                node ->
                    node instanceof Scalar.Select f
                        ? Stream.of(f.condition())
                        : (node instanceof Scalar.Unary g && g.op() == UnaryOp.SIGN)
                                || (node instanceof Scalar.Binary h && comparisons.contains(h.op()))
                            ? Stream.of(node)
                            : Stream.empty())
            .toList();
    return Scalar.postOrder(switches).stream().anyMatch(node -> componentOf(function, node) >= 0);
  }

  /**
   * The form with zero in place of the function.
   *
   * @hidden
   */
  public static Form without(Form form, FeFunction function) {
    return form.map(
        form.signature,
        integrand ->
            replace(integrand, leaf -> componentOf(function, leaf) < 0 ? leaf : Scalars.ZERO));
  }

  private static int componentOf(FeFunction function, Scalar node) {
    return node instanceof Scalar.Coefficient f
        ? function
            .components()
            .indexOf(new Scalar.Coefficient(f.space(), f.values(), f.component(), List.of()))
        : -1;
  }

  private static Scalar differentiated(Expr f, int component, List<Integer> axes) {
    Expr result = Expr.scalar(f.component(component), f.signature);
    for (int axis : axes) {
      result = result.dx(axis);
    }
    return result.component(0);
  }

  private static boolean isTrial(Scalar node) {
    return node instanceof Scalar.Argument u && u.trial();
  }

  private static Scalar slope(Scalar integrand, UnaryOperator<Scalar> ofLeaf) {
    return Derivatives.of(List.of(integrand), ofLeaf).get(0);
  }

  private static Scalar replace(Scalar integrand, UnaryOperator<Scalar> leaf) {
    return Scalar.replaceLeaves(List.of(integrand), leaf).get(0);
  }
}
