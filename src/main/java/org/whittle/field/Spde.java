package org.whittle.field;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.apache.commons.math3.special.Gamma;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.internal.matern.Equation;
import org.whittle.field.internal.matern.Helmholtz;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * The model L^beta (tau T) = g + W, with white noise W. Unless they are set, L = kappa^2 - Laplace
 * with kappa 0, tau is 1, there is no source g, and the boundary is Dirichlet. Immutable.
 */
public final class Spde implements FieldModel {
  private static final long serialVersionUID = 1;

  /** Writes a symmetric positive definite bilinear form on any space. */
  @FunctionalInterface
  public interface WeakForm extends Serializable {
    Form on(FunctionSpace space);
  }

  private final double beta;
  private double kappa;
  private double tau = 1;
  private Boundary boundary = Boundary.DIRICHLET;
  private @Nullable Expr source;
  private @Nullable WeakForm operator;
  private FractionalOptions options = FractionalOptions.DEFAULT;

  private Spde(double beta) {
    this.beta = beta;
  }

  public static Spde of(double beta) {
    return new Spde(Numbers.requirePositive("beta", beta));
  }

  public Spde withKappa(double value) {
    Numbers.requireNonNegative("kappa", value);
    return change(copy -> copy.kappa = value);
  }

  public Spde withTau(double value) {
    Numbers.requirePositive("tau", value);
    return change(copy -> copy.tau = value);
  }

  public Spde withBoundary(Boundary value) {
    return change(copy -> copy.boundary = value);
  }

  /** A deterministic source g, which gives the field the mean L^-beta g / tau. */
  public Spde withSource(Expr value) {
    value.requireKnown("The source");
    return change(copy -> copy.source = value);
  }

  /**
   * Your own L. The boundary is then Dirichlet, or Neumann for whatever the form itself implies.
   */
  public Spde withOperator(WeakForm form) {
    return change(copy -> copy.operator = form);
  }

  public Spde withOptions(FractionalOptions value) {
    return change(copy -> copy.options = value);
  }

  public double beta() {
    return beta;
  }

  public double kappa() {
    return kappa;
  }

  public double tau() {
    return tau;
  }

  public Boundary boundary() {
    return boundary;
  }

  public FractionalOptions options() {
    return options;
  }

  @Override
  public Spde atLeastAsAccurateAs(double tolerance) {
    return withOptions(options.atLeastAsAccurateAs(tolerance));
  }

  @Override
  public OptionalDouble alpha(int dim) {
    return OptionalDouble.of(2 * beta);
  }

  @Override
  public Markov markov() {
    return Markov.of(this);
  }

  @Override
  public Circulant circulant(int dim) {
    return matern(dim)
        .filter(like -> source == null)
        .map(Circulant::of)
        .orElseGet(() -> FieldModel.super.circulant(dim));
  }

  @Override
  public SpdeField on(FunctionSpace space) {
    FractionalOperator.requireAdmissible(beta, space.mesh().tdim());
    FractionalSpde spde = equation(space).power(beta, options);
    double[] scales = new double[space.dim()];
    Arrays.fill(scales, 1 / tau);
    double[] mean = new double[space.dim()];
    if (source != null) {
      FunctionSpace solved = spde.space();
      Expr g =
          source.isAnalytic()
              ? source.on(solved.mesh())
              : Transfer.named(solved == space ? "project" : "nearest").apply(source, solved);
      FeFunction response =
          spde.solve(g.dividedBy(tau).times(Expr.testFunction(solved)).times(Measure.CELLS));
      mean = Transfer.named("interpolate").apply(response, space).values();
    }
    SpdeField field = new SpdeField(spde, space, scales, mean);
    likeness(space).ifPresent(field::noticeLostVariance);
    return field;
  }

  /**
   * The Matern field that this one resembles away from the boundary, on cells of this dimension.
   * There is none for kappa 0, or for your own operator.
   */
  @Override
  public Optional<Matern> matern(int dim) {
    FractionalOperator.requireAdmissible(beta, dim);
    if (kappa == 0 || operator != null) {
      return Optional.empty();
    }
    double nu = 2 * beta - dim / 2.0;
    double logVariance =
        Gamma.logGamma(nu)
            - Gamma.logGamma(2 * beta)
            - dim / 2.0 * Math.log(4 * Math.PI)
            - 2 * nu * Math.log(kappa);
    return Optional.of(
        Matern.ofKappa(nu, kappa)
            .withSigma(Math.exp(logVariance / 2) / tau)
            .withBoundary(boundary)
            .withOptions(options));
  }

  /**
   * As {@link #matern}, for judging a space. Kappa may be 0, and only a field that has surroundings
   * has a sigma to be compared with.
   */
  Optional<Matern> likeness(FunctionSpace space) {
    Mesh mesh = space.mesh();
    boolean stationary = boundary == Boundary.STATIONARY;
    if (operator != null || (stationary && mesh.tdim() == mesh.gdim())) {
      return matern(mesh.tdim());
    }
    return Optional.of(
        Matern.ofKappa(2 * beta - mesh.tdim() / 2.0, Math.max(kappa, 1e-9 / mesh.hmax()))
            .withBoundary(stationary ? Boundary.ROBIN : boundary)
            .withOptions(options));
  }

  boolean hasSource() {
    return source != null;
  }

  Equation equation(FunctionSpace space) {
    WeakForm form = operator;
    if (form == null) {
      return Equation.of(new Helmholtz(Expr.of(kappa), null, 1, boundary), space, beta, options);
    }
    if (kappa > 0 || (boundary != Boundary.DIRICHLET && boundary != Boundary.NEUMANN)) {
      throw new InvalidInputException(
          "With your own operator, write kappa and any Robin term into its form, and choose the boundary dirichlet or neumann.");
    }
    Footprint.FIELD.require(space);
    return new Equation(form.on(space), boundary.conditions(space), 0);
  }

  @Override
  public String toString() {
    return "SPDE with beta %s%s, tau %s%s, boundary %s"
        .formatted(
            Numbers.format(beta),
            operator == null ? ", kappa " + Numbers.format(kappa) : ", a given weak form",
            Numbers.format(tau),
            source == null ? "" : ", a source",
            boundary);
  }

  private Spde change(Consumer<Spde> edit) {
    Spde copy = new Spde(beta);
    copy.kappa = kappa;
    copy.tau = tau;
    copy.boundary = boundary;
    copy.source = source;
    copy.operator = operator;
    copy.options = options;
    edit.accept(copy);
    return copy;
  }
}
