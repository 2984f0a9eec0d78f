package org.whittle.field.internal.matern;

import java.util.Arrays;
import org.apache.commons.math3.special.Gamma;
import org.whittle.field.Boundary;
import org.whittle.field.FractionalSpde;
import org.whittle.field.Matern;
import org.whittle.field.SpdeField;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;

/** A Matern field in a space: its equation, and what turns that one's solution into the field. */
public record MaternDiscretisation(Matern model, FunctionSpace space) {
  public SpdeField field() {
    FractionalSpde spde = power();
    return new SpdeField(spde, space, isNormalised() ? normalised(spde) : scales(), means());
  }

  public Equation equation() {
    for (double range : Parameters.bounds(model.parts().range())) {
      Resolution.requireComparable(range, space);
    }
    double lowestKappa = lowestKappa();
    return Equation.of(
        new Helmholtz(
            Expr.of(Math.sqrt(8 * model.nu())).dividedBy(model.parts().range()),
            model.parts().anisotropy().on(space.mesh()),
            lowestKappa * lowestKappa,
            model.boundary()),
        space,
        model.beta(space.mesh().tdim()),
        model.options());
  }

  /** What turns the solution of {@link #equation} into a field of this sigma, at each node. */
  public double[] scales() {
    if (isNormalised()) {
      return normalised(power());
    }
    int d = space.mesh().tdim();
    double nu = model.nu();
    // With the operator divided by k0^2, the variance is unit * k0^d * (k0 / kappa)^(2 nu).
    double unit =
        Math.exp(Gamma.logGamma(nu) - Gamma.logGamma(nu + d / 2.0))
            / Math.pow(4 * Math.PI, d / 2.0)
            / model.parts().anisotropy().volumeStretch();
    double longest = Parameters.bounds(model.parts().range())[1];
    double divisor = Math.sqrt(unit * Math.pow(lowestKappa(), d));
    double[] ranges = ranges();
    double[] scales = sigmas();
    Arrays.setAll(scales, i -> scales[i] / Math.pow(ranges[i] / longest, nu) / divisor);
    return scales;
  }

  double[] ranges() {
    return Parameters.atNodes(model.parts().range(), space);
  }

  double[] sigmas() {
    return Parameters.atNodes(model.parts().sigma(), space);
  }

  public double[] means() {
    return Parameters.atNodes(model.parts().mean(), space);
  }

  private FractionalSpde power() {
    return equation().power(model.beta(space.mesh().tdim()), model.options());
  }

  private double lowestKappa() {
    return Math.sqrt(8 * model.nu()) / Parameters.bounds(model.parts().range())[1];
  }

  /** Without surroundings, a stationary field is scaled node by node. */
  private boolean isNormalised() {
    return model.boundary() == Boundary.STATIONARY && !Equation.hasSurroundings(space);
  }

  private double[] normalised(FractionalSpde spde) {
    FeFunction variance = spde.variance();
    double[] scales = sigmas();
    Arrays.setAll(scales, i -> scales[i] / Math.sqrt(variance.value(i)));
    return scales;
  }
}
