package org.whittle.field;

import java.util.Arrays;
import java.util.Optional;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.internal.markov.RealPolynomial;
import org.whittle.field.internal.matern.Equation;
import org.whittle.field.internal.matern.MaternDiscretisation;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.space.FunctionSpace;

/**
 * A Gaussian Markov field: one with a sparse precision matrix. With the lumped mass matrix C, the
 * stiffness matrix G and S = C^(-1/2) G C^(-1/2), the SPDE P(-Laplace)^(1/2) T = W has the
 * precision Q = C^(1/2) P(S) C^(1/2). An integer alpha is the case P(x) = (kappa^2 + x)^alpha. The
 * space must be P1 or of a KMV family. Immutable.
 */
public abstract sealed class Markov implements FieldModel {
  private static final long serialVersionUID = 1;

  private Markov() {}

  /** The Matern field with a lumped mass. Its alpha, nu + d/2, must be an integer. */
  public static Markov of(Matern matern) {
    return new OfMatern(matern.withOptions(FractionalOptions.DEFAULT.lumped()));
  }

  /** The SPDE with a lumped mass. Its alpha, 2 beta, must be an integer. */
  public static Markov of(Spde spde) {
    return new OfSpde(spde.withOptions(FractionalOptions.DEFAULT.lumped()));
  }

  /**
   * The field whose spectral density is 1 / P(|w|^2), for P(x) = c0 + c1 x + c2 x^2 + ... P must be
   * positive from the least to the greatest eigenvalue of the discrete Laplacian.
   *
   * @param boundary Neumann or Dirichlet
   */
  public static Markov polynomial(Boundary boundary, double... coefficients) {
    if (boundary != Boundary.NEUMANN && boundary != Boundary.DIRICHLET) {
      throw InvalidInputException.of(
          "The boundary %s needs a kappa, which a polynomial does not have. Use neumann, on a mesh that reaches a range beyond the region of interest, or dirichlet.",
          boundary);
    }
    return new OfPolynomial(boundary, RealPolynomial.of(coefficients));
  }

  @Override
  public final MarkovField on(FunctionSpace space) {
    if (!space.shape().isEmpty() || !space.element().isContinuous()) {
      throw InvalidInputException.of(
          "A Markov field needs a scalar, continuous space, not %s. Use the family KMV.", space);
    }
    return discretise(space);
  }

  @Override
  public Optional<Matern> matern(int dim) {
    return Optional.empty();
  }

  @Override
  public Markov markov() {
    return this;
  }

  abstract MarkovField discretise(FunctionSpace space);

  /** The polynomial x^alpha. */
  private static RealPolynomial power(double beta, int dim) {
    FractionalOperator.requireAdmissible(beta, dim);
    double alpha = Math.rint(2 * beta);
    if (Math.abs(2 * beta - alpha) > 2e-9 || alpha > RealPolynomial.MAX_DEGREE) {
      double near = Math.min(Math.max(alpha, Math.floor(dim / 2.0) + 1), RealPolynomial.MAX_DEGREE);
      throw InvalidInputException.of(
          "alpha = %s (nu = %s in %sD), but a sparse precision needs an integer alpha = nu + d/2 of at most %s. Try alpha = %s (nu = %s).",
          Numbers.format(2 * beta),
          Numbers.format(2 * beta - dim / 2.0),
          dim,
          RealPolynomial.MAX_DEGREE,
          near,
          Numbers.format(near - dim / 2.0));
    }
    double[] coefficients = new double[(int) alpha + 1];
    coefficients[(int) alpha] = 1;
    return RealPolynomial.of(coefficients);
  }

  private static double[] filled(FunctionSpace space, double value) {
    double[] values = new double[space.dim()];
    Arrays.fill(values, value);
    return values;
  }

  private static final class OfMatern extends Markov {
    private static final long serialVersionUID = 1;

    private final Matern matern;

    OfMatern(Matern matern) {
      this.matern = matern;
    }

    @Override
    public Optional<Matern> matern(int dim) {
      return matern.matern(dim);
    }

    @Override
    MarkovField discretise(FunctionSpace space) {
      int dim = space.mesh().tdim();
      RealPolynomial power = power(matern.beta(dim), dim);
      var discrete = new MaternDiscretisation(matern, space);
      var field =
          new MarkovField(space, discrete.equation(), power, discrete.scales(), discrete.means());
      field.noticeLostVariance(matern);
      return field;
    }

    @Override
    public String toString() {
      return "Markov " + matern;
    }
  }

  private static final class OfSpde extends Markov {
    private static final long serialVersionUID = 1;

    private final Spde spde;

    OfSpde(Spde spde) {
      this.spde = spde;
    }

    @Override
    public Optional<Matern> matern(int dim) {
      return spde.matern(dim);
    }

    @Override
    MarkovField discretise(FunctionSpace space) {
      RealPolynomial power = power(spde.beta(), space.mesh().tdim());
      var field =
          new MarkovField(
              space,
              spde.equation(space),
              power,
              filled(space, 1 / spde.tau()),
              spde.hasSource() ? spde.on(space).mean().values() : filled(space, 0));
      spde.likeness(space).ifPresent(field::noticeLostVariance);
      return field;
    }

    @Override
    public String toString() {
      return "Markov " + spde;
    }
  }

  private static final class OfPolynomial extends Markov {
    private static final long serialVersionUID = 1;

    private final Boundary boundary;
    private final RealPolynomial polynomial;

    OfPolynomial(Boundary boundary, RealPolynomial polynomial) {
      this.boundary = boundary;
      this.polynomial = polynomial;
    }

    @Override
    MarkovField discretise(FunctionSpace space) {
      int dim = space.mesh().tdim();
      if (2 * polynomial.degree() <= dim) {
        throw InvalidInputException.of(
            "P(x) = %s has the degree %s, which in %sD gives a field of infinite variance. The degree must exceed d/2.",
            polynomial, polynomial.degree(), dim);
      }
      Footprint.FIELD.require(space);
      Form laplace =
          Operators.inner(
                  Operators.grad(Expr.trialFunction(space)),
                  Operators.grad(Expr.testFunction(space)))
              .times(Measure.CELLS);
      return new MarkovField(
          space,
          new Equation(laplace, boundary.conditions(space), 0),
          polynomial,
          filled(space, 1),
          filled(space, 0));
    }

    @Override
    public String toString() {
      return "Markov with P(x) = " + polynomial + ", boundary " + boundary;
    }
  }
}
