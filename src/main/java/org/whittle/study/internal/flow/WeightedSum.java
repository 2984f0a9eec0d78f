package org.whittle.study.internal.flow;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A constant plus a weighted sum of nodal values, few of which count. */
final class WeightedSum {
  private final double constant;
  private final int[] dofs;
  private final double[] weights;

  WeightedSum(double constant, double[] all) {
    this.constant = constant;
    dofs = IntStream.range(0, all.length).filter(dof -> all[dof] != 0).toArray();
    weights = Arrays.stream(dofs).mapToDouble(dof -> all[dof]).toArray();
  }

  double of(IntToDoubleFunction values) {
    double sum = constant;
    for (int k = 0; k < dofs.length; k++) {
      sum += weights[k] * values.applyAsDouble(dofs[k]);
    }
    return sum;
  }
}
