package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;

/** Small fields and operators as Commons Math's dense matrices. */
final class DenseMatrices {
  private DenseMatrices() {}

  static RealMatrix dense(SparseMatrix a) {
    return MatrixUtils.createRealMatrix(rows(List.of(a.times(identity(a.columns()))))).transpose();
  }

  static RealMatrix covariance(GaussianField field) {
    return MatrixUtils.createRealMatrix(
        rows(List.of(field.covarianceTimes(identity(field.space().dim())))));
  }

  static RealMatrix inverse(RealMatrix a) {
    return new LUDecomposition(a, 0).getSolver().getInverse();
  }

  /** One row for each column of the blocks. */
  static double[][] rows(List<Block> blocks) {
    return blocks.stream().flatMap(block -> block.toColumns().stream()).toArray(double[][]::new);
  }

  static void assertClose(RealMatrix actual, RealMatrix expected, double relative) {
    assertThat(actual.subtract(expected).getFrobeniusNorm() / expected.getFrobeniusNorm())
        .isLessThan(relative);
  }

  private static Block identity(int n) {
    Block block = new Block(n, n);
    IntStream.range(0, n).forEach(i -> block.set(i, i, 1));
    return block;
  }
}
