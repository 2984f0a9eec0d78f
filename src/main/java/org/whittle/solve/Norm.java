package org.whittle.solve;

import java.util.Arrays;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.mesh.Mesh;
import org.whittle.solve.internal.Maximum;
import org.whittle.solve.internal.Spaces;

/** The norms of functions and of errors. */
public enum Norm {
  /** The root of the integral of the square. */
  L2,
  /** The L2 norm of the function and its gradient together. */
  H1,
  /** The L2 norm of the gradient alone. */
  H10,
  /** The largest absolute value or, for a vector, the largest length. */
  LINF,
  /** The L2 norm of a vector and its divergence together. */
  HDIV,
  /** The L2 norm of a vector and its curl together. */
  HCURL;

  /** The relative rounding error of a function's values. */
  private static final double ROUNDING = 4e-15;

  public double of(Expr f) {
    return measure(f, 0, 0);
  }

  /**
   * The norm of {@code exact - approximation}, with neither one interpolated into the other's
   * space, and by a rule well above the approximation's degree. Either may live on a refinement of
   * the other's mesh.
   */
  public double ofError(Expr exact, FeFunction approximation) {
    exact.requireKnown("The operand of a norm");
    Mesh own = approximation.space().mesh();
    Mesh other = exact.isAnalytic() ? own : exact.mesh().orElse(own);
    Expr difference =
        other.levelsBelow(own) > 0
            ? exact.minus(Spaces.lifted(approximation, other))
            : (own.levelsBelow(other) > 0 ? Spaces.lifted(exact, own) : exact.on(own))
                .minus(approximation);
    return measure(
        difference, 2 * approximation.space().embeddedDegree() + 6, roundingOf(approximation));
  }

  /** About the smallest error that this norm can tell from rounding, for such a function. */
  public double roundingOf(FeFunction f) {
    Mesh mesh = f.space().mesh();
    int p = f.space().embeddedDegree();
    return ROUNDING
        * Arrays.stream(f.nodal().values()).map(Math::abs).max().orElseThrow()
        * (this == LINF ? p + 1 : Math.sqrt(mesh.measure()))
        * (this != L2 && this != LINF ? 1 + p * p / mesh.hmax() : 1);
  }

  /** The integrand of this norm's inner product. LINF has none. */
  public Expr inner(Expr a, Expr b) {
    return switch (this) {
      case L2 -> Operators.inner(a, b);
      case H10 -> Operators.inner(Operators.grad(a), Operators.grad(b));
      case H1 -> H10.inner(a, b).plus(L2.inner(a, b));
      case HDIV -> Operators.inner(Operators.div(a), Operators.div(b)).plus(L2.inner(a, b));
      case HCURL -> Operators.inner(Operators.curl(a), Operators.curl(b)).plus(L2.inner(a, b));
      case LINF ->
          throw new InvalidInputException(
              "The maximum norm has no inner product. Use L2, H1 or H10.");
    };
  }

  private double measure(Expr f, int degree, double noise) {
    f.requireKnown("The operand of a norm");
    Expr square = (this == LINF ? L2 : this).inner(f, f);
    Form integral = square.times(Measure.CELLS);
    return Math.sqrt(
        this == LINF
            ? Maximum.of(square)
            : Assembly.scalar(Assembly.thorough(integral, degree, noise)));
  }
}
