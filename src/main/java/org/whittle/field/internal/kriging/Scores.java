package org.whittle.field.internal.kriging;

import java.util.List;
import org.apache.commons.math3.special.Erf;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Kriging;

/** Scores of normal forecasts. */
public final class Scores {
  private static final double NORMAL_975 = 1.959963984540054;

  private Scores() {}

  /** With z = error / sd, the CRPS is sd (z (2 Phi(z) - 1) + 2 phi(z) - 1 / sqrt(pi)). */
  public static Kriging.Validation of(
      double[] values, List<Kriging.Prediction> predictions, double noise) {
    if (values.length != predictions.size()) {
      throw InvalidInputException.of(
          "There are %s values but %s predictions. Give one for each.",
          values.length, predictions.size());
    }
    int count = 0;
    double squares = 0, sizes = 0, covered = 0, crps = 0;
    for (int i = 0; i < values.length; i++) {
      double error = Math.abs(values[i] - predictions.get(i).mean());
      double sd = Math.hypot(predictions.get(i).sd(), noise);
      if (!Double.isNaN(error)) {
        double z = error == 0 ? 0 : error / sd;
        count++;
        squares += error * error;
        sizes += error;
        covered += error <= NORMAL_975 * sd + 1e-12 * Math.abs(values[i]) ? 1 : 0;
        crps +=
            error * Erf.erf(z / Math.sqrt(2))
                + sd * (Math.sqrt(2) * Math.exp(-z * z / 2) - 1) / Math.sqrt(Math.PI);
      }
    }
    return new Kriging.Validation(
        count, Math.sqrt(squares / count), covered / count, sizes / count, crps / count);
  }
}
