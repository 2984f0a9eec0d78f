package org.whittle.rational.internal;

import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.rational.FractionalPower;
import org.whittle.rational.PartialFractions;
import org.whittle.rational.Spectrum;

/**
 * The {@code sinc} method of Bolin, Kirchner and Kovacs. For the fractional part g of beta,
 *
 * <pre>
 * lambda^-g ~ (2 k sin(pi g) / pi) sum_l exp(2 (g - 1) l k) / (lambda + exp(-2 l k)),
 * l = -ceil(pi^2 / (4 g k^2)) .. ceil(pi^2 / (4 (1 - g) k^2)).
 * </pre>
 *
 * Near an integer one of the two tails grows without bound. Its terms are then summed in closed
 * form from where rounding hides either the shift or lambda.
 */
public final class SincQuadrature implements FractionalPower {
  /** A tail is kept term by term while |ln shift| stays below this. */
  private static final double LONGEST_TAIL = 300;

  /** -ln of a ratio that rounding hides. */
  private static final double ROUNDING = 37;

  private static final int MOST_NODES = 100_000;

  @Override
  public PartialFractions approximate(Request request) {
    Options.refuse(request.order().isPresent(), "order", "sinc");
    int whole = (int) request.beta();
    double g = request.beta() - whole;
    if (g == 0) {
      return PartialFractions.ofInteger(whole);
    }
    double k = request.step().isPresent() ? request.step().getAsDouble() : calibratedStep(request);
    // The rule is centred on lambda = 1, which suits the unit cube. Other units are scaled to that.
    Spectrum spectrum = request.spectrum();
    double unit = spectrum.low() / Math.max(1, Math.min(100, spectrum.low()));
    double below = Math.ceil(Math.PI * Math.PI / (4 * g * k * k));
    double above = Math.ceil(Math.PI * Math.PI / (4 * (1 - g) * k * k));
    double keptBelow = kept(below, k, ROUNDING + Math.log(spectrum.high() / unit));
    double keptAbove = kept(above, k, ROUNDING);
    if (k > 10 || keptBelow + keptAbove >= MOST_NODES) {
      throw InvalidInputException.of(
          "step = %s, but sinc quadrature needs one of at most 10 that gives fewer than %s nodes. Its error is about exp(-pi^2 / (2 step)): try 0.3.",
          k, MOST_NODES);
    }
    double scale = 2 * k * Math.sin(Math.PI * Math.min(g, 1 - g)) / Math.PI * Math.pow(unit, -g);
    int nodes = (int) (keptBelow + keptAbove) + 1;
    double[] weights = new double[keptAbove < above ? nodes + 1 : nodes];
    double[] shifts = new double[weights.length];
    for (int j = 0; j < nodes; j++) {
      double y = 2 * k * (j - keptBelow);
      weights[j] = scale * unit * Math.exp((g - 1) * y);
      shifts[j] = unit * Math.exp(-y);
    }
    if (keptAbove < above) {
      weights[nodes] = scale * unit * geometricSum(2 * k * (1 - g), keptAbove, above);
    }
    return new PartialFractions(
        whole, scale * geometricSum(2 * k * g, keptBelow, below), weights, shifts);
  }

  /**
   * The paper's k = -1 / (beta ln h), but at most 1, since it is meaningless for h near 1. Above
   * beta = 1 it stops falling where the quadrature error reaches rounding level.
   */
  private static double calibratedStep(Request request) {
    double h = Numbers.requirePositive("meshWidth", request.meshWidth());
    double k = 1 / Math.max(1, -request.beta() * Math.log(h));
    return request.beta() < 1 ? k : Math.max(k, Math.PI * Math.PI / (2 * ROUNDING));
  }

  private static double kept(double count, double k, double reach) {
    return 2 * k * count <= LONGEST_TAIL ? count : Math.min(count, Math.ceil(reach / (2 * k)));
  }

  /** The sum of exp(-rate l) over after < l <= last. */
  private static double geometricSum(double rate, double after, double last) {
    return Math.exp(-rate * after)
        * Math.abs(Math.expm1(-rate * (last - after)))
        / Math.expm1(rate);
  }
}
