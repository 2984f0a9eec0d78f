package org.whittle.field.internal;

import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.Boundary;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.FieldFamily;
import org.whittle.field.FieldParameters;
import org.whittle.field.KarhunenLoeve;
import org.whittle.field.Markov;
import org.whittle.field.Matern;
import org.whittle.field.PivotedCholesky;
import org.whittle.field.Spde;
import org.whittle.form.Scalar;

/** The built-in extensions of the {@code fieldModel} point. */
public final class Families {
  private Families() {}

  /** {@code matern} */
  public static final class OfMatern implements FieldFamily {
    @Override
    public Matern model(FieldParameters given) {
      return shape(given)
          .withMean(given.formula("mean", "0"))
          .withBoundary(given.boundary(Boundary.STATIONARY))
          .withOptions(given.options());
    }
  }

  /** {@code spde} */
  public static final class OfSpde implements FieldFamily {
    @Override
    public Spde model(FieldParameters given) {
      double beta =
          given.text("alpha").isPresent()
              ? Numbers.requirePositive("--alpha", given.number("alpha")) / 2
              : given.number("beta");
      Spde spde =
          Spde.of(beta)
              .withKappa(given.number("kappa", 0))
              .withTau(given.number("tau", 1))
              .withBoundary(given.boundary(Boundary.DIRICHLET))
              .withOptions(given.options());
      return given.text("field-source").isPresent()
          ? spde.withSource(given.formula("field-source", "0"))
          : spde;
    }
  }

  /** {@code polynomial} */
  public static final class OfPolynomial implements FieldFamily {
    @Override
    public Markov model(FieldParameters given) {
      // Its mass is lumped anyway.
      var unused = given.text("lumped");
      return Markov.polynomial(given.boundary(Boundary.NEUMANN), given.numbers("polynomial"));
    }
  }

  /** {@code covariance} */
  public static final class OfCovariance implements FieldFamily {
    @Override
    public KarhunenLoeve model(FieldParameters given) {
      return KarhunenLoeve.of(covariance(given))
          .withMean(given.formula("mean", "0"))
          .withRelativeTolerance(given.tolerance())
          .withMaxRank((int) given.number("max-rank", PivotedCholesky.DEFAULT_MAX_RANK));
    }

    private static CovarianceFunction covariance(FieldParameters given) {
      String kind = given.text("covariance").orElse("gaussian");
      if (kind.equals("matern")) {
        return CovarianceFunction.of(shape(given));
      }
      double length = given.number("length");
      CovarianceFunction unit =
          kind.equals("gaussian")
              ? CovarianceFunction.gaussian(length)
              : CovarianceFunction.exponential(length);
      if (!(given.formula("sigma", "1").components().get(0) instanceof Scalar.Constant sigma)) {
        throw new InvalidInputException(
            "--sigma is a formula, but --covariance " + kind + " needs a number.");
      }
      return given.text("sigma").isPresent() ? unit.scaledBy(sigma.value()) : unit;
    }
  }

  private static Matern shape(FieldParameters given) {
    double nu = given.number("nu");
    if (given.text("range").isPresent() == given.text("kappa").isPresent()) {
      throw new InvalidInputException(
          "A Matern field needs exactly one of --range and --kappa; kappa = sqrt(8 nu) / range.");
    }
    Matern matern =
        given.text("range").isPresent()
            ? Matern.of(nu, given.formula("range", ""))
            : Matern.ofKappa(nu, given.number("kappa"));
    double[] anisotropy = given.numbers("anisotropy");
    if (anisotropy.length == 2) {
      matern = matern.withAnisotropy(anisotropy[0], anisotropy[1]);
    } else if (anisotropy.length > 0) {
      throw new InvalidInputException(
          "--anisotropy takes a ratio and an angle in degrees, as in --anisotropy 3,45.");
    }
    return matern.withSigma(given.formula("sigma", "1"));
  }
}
