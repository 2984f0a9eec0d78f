package org.whittle.field.internal.kriging;

import java.util.List;
import java.util.function.Function;
import org.whittle.field.Kriging;
import org.whittle.field.Noise;
import org.whittle.linalg.Block;

/**
 * Kriging of a field of mean zero. Its arguments have a row for each measurement, and C is their
 * covariance with the noise.
 */
public interface SimpleKriging {
  /** A row of each for every point. */
  @SuppressWarnings("ArrayRecordComponent")
  record Estimates(Block values, double[] variances) {}

  /**
   * Samples that know nothing of the measured values: with errors at the data, and at some points.
   */
  record Draw(Block atData, Block atPoints) {}

  /** C^-1 times each column. */
  Block solve(Block columns);

  double logDeterminant();

  /** The kriged columns, and if they are wanted the field's conditional variances. */
  Estimates predict(List<double[]> points, Block columns, boolean withVariances);

  /** C^-1 times each column, and the diagonal of C^-1. */
  Estimates precisions(Block columns);

  /**
   * Samples at the points.
   *
   * @param leading other points, with whose own samples these agree
   */
  Function<Noise, Draw> sampler(List<double[]> leading, List<double[]> points);

  /** Whether it makes no approximation of the field that it stands on. */
  boolean isExact();

  /** How it works, in a few words. */
  String method();

  /** Suits any approximation to these values, and measures its error. */
  Kriging.Approximation calibrate(double[] residuals);
}
