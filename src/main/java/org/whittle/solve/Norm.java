package org.whittle.solve;

import org.whittle.assembly.Assembly;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.mesh.Mesh;
import org.whittle.solve.internal.Spaces;

/** The norms of functions and of errors. */
public enum Norm {
  /** The root of the integral of the square. */
  L2,
  /** The L2 norm of the function and its gradient together. */
  H1,
  /** The L2 norm of the gradient alone. */
  H10;

  public double of(Expr f) {
    return Math.sqrt(Assembly.scalar(square(f).times(Measure.CELLS)));
  }

  /**
   * The norm of {@code exact - approximation}, with neither one interpolated into the other's
   * space, and by a rule well above the approximation's degree. Either may live on a refinement of
   * the other's mesh.
   */
  public double ofError(Expr exact, FeFunction approximation) {
    Mesh own = approximation.space().mesh();
    Mesh other = exact.isAnalytic() ? own : exact.mesh().orElse(own);
    Expr difference;
    if (other.levelsBelow(own) > 0) {
      difference = exact.minus(embed(approximation, other));
    } else if (own.levelsBelow(other) > 0 && exact instanceof FeFunction coarse) {
      difference = embed(coarse, own).minus(approximation);
    } else {
      difference = exact.on(own).minus(approximation);
    }
    Expr square = square(difference);
    int degree = approximation.space().element().embeddedDegree();
    int wanted =
        Math.max(square.estimatedDegree(), exact instanceof FeFunction ? 0 : 2 * degree + 6);
    return Math.sqrt(
        Assembly.scalar(
            square.times(
                Measure.CELLS.withDegree(Math.min(wanted, Math.max(2 * degree + 8, 20))))));
  }

  private static FeFunction embed(FeFunction f, Mesh finer) {
    return Transfer.named("interpolate")
        .apply(f, Spaces.broken(f.space(), finer, f.space().element().embeddedDegree()));
  }

  private Expr square(Expr f) {
    f.requireKnown("The operand of a norm");
    if (this == L2) {
      return Operators.inner(f, f);
    }
    Expr gradient = Operators.grad(f);
    Expr slope = Operators.inner(gradient, gradient);
    return this == H10 ? slope : slope.plus(Operators.inner(f, f));
  }
}
