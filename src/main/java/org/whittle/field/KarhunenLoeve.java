package org.whittle.field;

import java.util.Arrays;
import java.util.Optional;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.internal.lowrank.Covariances;
import org.whittle.field.internal.matern.LostVariance;
import org.whittle.field.internal.matern.Parameters;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * A Gaussian field with any covariance function, as a truncated Karhunen-Loeve expansion from the
 * {@link PivotedCholesky} factor at a space's nodes. Unless they are set, the mean is 0, at most
 * 1e-10 of the trace is left out, and the rank is capped at {@value
 * PivotedCholesky#DEFAULT_MAX_RANK}. Immutable.
 */
public final class KarhunenLoeve implements FieldModel {
  private static final long serialVersionUID = 1;

  private final CovarianceFunction covariance;
  private final Expr mean;
  private final double absolute;
  private final double relative;
  private final int maxRank;

  private KarhunenLoeve(
      CovarianceFunction covariance, Expr mean, double absolute, double relative, int maxRank) {
    this.covariance = covariance;
    this.mean = mean;
    this.absolute = absolute;
    this.relative = relative;
    this.maxRank = maxRank;
  }

  public static KarhunenLoeve of(CovarianceFunction covariance) {
    return new KarhunenLoeve(covariance, Expr.of(0), 0, 1e-10, PivotedCholesky.DEFAULT_MAX_RANK);
  }

  public KarhunenLoeve withMean(double value) {
    return withMean(Expr.of(Numbers.requireFinite("mean", value)));
  }

  /** The mean, which is interpolated at the nodes. */
  public KarhunenLoeve withMean(Expr value) {
    if (!value.requireKnown("The mean").shape().isEmpty()) {
      throw new InvalidInputException(
          "The mean must be a scalar, but is " + value.describeShape() + ".");
    }
    return new KarhunenLoeve(covariance, value, absolute, relative, maxRank);
  }

  /** Stops when the variances that are left out, summed over the nodes, are below this. */
  public KarhunenLoeve withTolerance(double trace) {
    return new KarhunenLoeve(
        covariance, mean, Numbers.requireNonNegative("tolerance", trace), 0, maxRank);
  }

  /**
   * Stops when the share of the variance that is left out is below this, in any units and on any
   * mesh.
   */
  public KarhunenLoeve withRelativeTolerance(double share) {
    if (!(share >= 0 && share < 1)) {
      throw InvalidInputException.of(
          "tolerance = %s, but a share of the variance must be at least 0 and below 1.",
          Numbers.format(share));
    }
    return new KarhunenLoeve(covariance, mean, 0, share, maxRank);
  }

  public KarhunenLoeve withMaxRank(int value) {
    Numbers.requireAtLeast("The rank cap", value, 1);
    return new KarhunenLoeve(covariance, mean, absolute, relative, value);
  }

  public CovarianceFunction covariance() {
    return covariance;
  }

  @Override
  public Optional<CovarianceFunction> exactCovariance(int dim) {
    return Optional.of(covariance);
  }

  @Override
  public Circulant circulant(int dim) {
    return Circulant.of(covariance).withMean(mean);
  }

  @Override
  public KarhunenLoeveField on(FunctionSpace space) {
    if (!space.shape().isEmpty()) {
      throw new InvalidInputException(
          "A covariance function gives a scalar field, but the space is " + space + ".");
    }
    FeFunction nodalMean =
        Transfer.named("interpolate")
            .apply(mean.isAnalytic() ? mean.on(space.mesh()) : mean, space);
    if (!Arrays.stream(nodalMean.values()).allMatch(Double::isFinite)) {
      throw new InvalidInputException(
          "The mean is not finite at every node. Look for a division by zero, or a root or logarithm of a negative number.");
    }
    PivotedCholesky factor =
        PivotedCholesky.of(covariance, space.dofCoordinates(), absolute, relative, maxRank);
    LostVariance.notice(covariance, space);
    return KarhunenLoeveField.of(
        nodalMean,
        factor.columns(),
        new KarhunenLoeveField.Truncation(
            factor.rank(), factor.trace(), factor.remainingTrace(), factor.isCapped()));
  }

  @Override
  public String toString() {
    return "Karhunen-Loeve expansion of the %s, mean %s%s, rank at most %s"
        .formatted(
            Covariances.describe(covariance),
            Parameters.describe(mean),
            absolute > 0
                ? ", tolerance " + Numbers.format(absolute)
                : ", relative tolerance " + Numbers.format(relative),
            maxRank);
  }
}
