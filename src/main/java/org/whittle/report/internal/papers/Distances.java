package org.whittle.report.internal.papers;

import java.util.List;
import java.util.stream.IntStream;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.solve.Norm;

/** Distances between samples that share their noise. */
final class Distances {
  private Distances() {}

  /** The root of the mean of |reference_i - sample_i|^2, in L2. */
  static double between(List<FeFunction> reference, List<FeFunction> samples) {
    return rootMeanSquare(
        IntStream.range(0, reference.size())
            .mapToObj(i -> reference.get(i).minus(samples.get(i)))
            .toList());
  }

  static double rootMeanSquare(List<? extends Expr> samples) {
    return Math.sqrt(
        samples.stream()
            .mapToDouble(sample -> Math.pow(Norm.L2.of(sample), 2))
            .average()
            .orElseThrow());
  }
}
