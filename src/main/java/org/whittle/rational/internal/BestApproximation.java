package org.whittle.rational.internal;

import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.rational.FractionalPower;
import org.whittle.rational.PartialFractions;
import org.whittle.rational.Spectrum;

/**
 * The {@code best} method: the fractional part of the power by the {@link Minimax} approximation
 * with the fewest poles that reach the tolerance, or with as many as the order says.
 */
public final class BestApproximation implements FractionalPower {
  private static final int MOST_POLES = 100;
  private static final double WIDEST = 1e30;

  /** On this interval one pole is exact to rounding, and the nodes are still distinct. */
  private static final double NARROWEST = 1 + 1e-7;

  /** -ln of an error that rounding hides. */
  private static final double ROUNDING = 37;

  @Override
  public PartialFractions approximate(Request request) {
    Options.refuse(request.step().isPresent(), "step", "best");
    double beta = request.beta();
    if (beta == Math.rint(beta)) {
      return PartialFractions.ofInteger((int) beta);
    }
    Spectrum spectrum = request.spectrum();
    if (spectrum.ratio() > WIDEST) {
      throw InvalidInputException.of(
          "The operator's eigenvalues span a ratio of %s, so it is singular in double precision. Raise kappa, or add a Dirichlet condition.",
          Numbers.format(spectrum.ratio(), 3));
    }
    if (request.order().isEmpty()) {
      return fewestPoles(beta, spectrum, request.tolerance());
    }
    int poles = request.order().getAsInt();
    if (poles > MOST_POLES) {
      throw InvalidInputException.of(
          "order = %s, but the method best takes at most %s poles. Leave the order out and set a tolerance.",
          poles, MOST_POLES);
    }
    return scaled(minimax(beta, spectrum, poles), beta, spectrum);
  }

  @Override
  public boolean followsTolerance() {
    return true;
  }

  private static PartialFractions fewestPoles(double beta, Spectrum spectrum, double tolerance) {
    int nearest = (int) Math.rint(beta);
    if (nearest > 0 && Math.abs(beta - nearest) * Math.log(spectrum.ratio()) <= 4 * tolerance) {
      double constant =
          2
              / (Math.pow(spectrum.low(), beta - nearest)
                  + Math.pow(spectrum.high(), beta - nearest));
      var whole = new PartialFractions(nearest, constant, new double[0], new double[0]);
      if (whole.relativeError(beta, spectrum) <= tolerance) {
        return whole;
      }
    }
    double rate = new Zolotarev(Math.max(NARROWEST, spectrum.ratio())).rate();
    double size = 4 * Math.sin(Math.PI * fraction(beta));
    double target = Math.max(tolerance, 1e-15);
    int poles = (int) Math.max(1, Math.ceil(Math.log(size / target) / rate));
    Minimax best = minimax(beta, spectrum, poles);
    while (poles > 1 && best.error() * Math.exp(rate) < 2 * target) {
      Minimax fewer = minimax(beta, spectrum, poles - 1);
      if (fewer.error() > target) {
        break;
      }
      best = fewer;
      poles--;
    }
    while (true) {
      PartialFractions result = scaled(best, beta, spectrum);
      double error = result.relativeError(beta, spectrum);
      if (error <= tolerance) {
        return result;
      }
      if (!(best.error() > 1e-15)) {
        Notices.say(
            "The tolerance %s is beyond double precision: the rational approximation stops at a relative error of %s.",
            Numbers.format(tolerance), Numbers.format(error, 2));
        return result;
      }
      best = minimax(beta, spectrum, ++poles);
    }
  }

  /** Poles beyond those that reach rounding level are spent on a wider interval. */
  private static Minimax minimax(double beta, Spectrum spectrum, int poles) {
    double ratio = Math.max(NARROWEST, spectrum.ratio());
    while (poles * new Zolotarev(ratio).rate() > ROUNDING + 2) {
      ratio = 1 + 1.5 * (ratio - 1);
    }
    return new Minimax(fraction(beta), ratio, poles);
  }

  private static PartialFractions scaled(Minimax minimax, double beta, Spectrum spectrum) {
    return minimax.scaled((int) beta, fraction(beta), spectrum.low());
  }

  /** A power below 1e-19 changes no digit, and its pole would overflow. */
  private static double fraction(double beta) {
    return Math.max(1e-19, beta - Math.floor(beta));
  }
}
