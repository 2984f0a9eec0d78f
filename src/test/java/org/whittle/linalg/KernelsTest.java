package org.whittle.linalg;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.whittle.linalg.DirectFixtures.grid;
import static org.whittle.linalg.DirectFixtures.operator;
import static org.whittle.linalg.DirectFixtures.randomBlock;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.linalg.internal.chebyshev.IteratedInverse;

class KernelsTest {
  @Test
  void theTestsRunOnVectors() {
    assertThat(Dense.isVectorised()).isTrue();
    assertThat(Probe.worstError()).isLessThan(1e-13);
  }

  @ParameterizedTest
  @CsvSource({
    "-ea, false, 1",
    "--add-modules=jdk.incubator.vector -Dwhittle.vector=false, false, 0",
    "--add-modules=jdk.incubator.vector -XX:MaxVectorSize=32, true, 0"
  })
  void otherKernelsAreRightToo(String flags, boolean vectorised, int notices) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(flags.split(" ")));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Probe.class.getName()));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    assertThat(output).contains("vectorised " + vectorised, "accurate true");
    assertThat(output.lines().filter(line -> line.contains("plain loops"))).hasSize(notices);
    assertThat(output.substring(0, output.indexOf("large problems"))).doesNotContain("plain loops");
  }

  @Test
  void blockOperationsRepeatThoseOnVectorsDigitForDigit() {
    Random random = new Random(1);
    SparseMatrix a = operator(grid(2, 5), cell -> 1 + cell, 1);
    for (int columns : new int[] {1, 8, 13, 32, 41}) {
      Block x = randomBlock(a.rows(), columns, random);
      Block product = a.times(x);
      Block sum = product.copy();
      sum.add(0.3, x);
      double[] dots = x.dots(product);
      assertThat(dots).hasSize(columns);
      for (int j = 0; j < columns; j++) {
        assertArrayEquals(a.times(x.column(j)), product.column(j));
        double dot = 0;
        for (int i = 0; i < a.rows(); i++) {
          dot += x.get(i, j) * product.get(i, j);
          assertThat(sum.get(i, j)).isEqualTo(product.get(i, j) + 0.3 * x.get(i, j));
        }
        assertThat(dots[j]).isEqualTo(dot);
      }
    }
  }

  /** Runs every kernel, in whichever JVM it is started. */
  static final class Probe {
    private Probe() {}

    public static void main(String[] args) {
      System.out.println("accurate " + (worstError() < 1e-13));
      System.out.println("vectorised " + Dense.isVectorised());
      System.out.println("large problems");
      Dense.warmUp();
      Dense.warmUp();
    }

    static double worstError() {
      Random random = new Random(2);
      SparseMatrix a = operator(grid(3, 8), cell -> 1 + cell % 3, 1);
      Block b = randomBlock(a.rows(), 12, random);
      Cholesky cholesky = Cholesky.of(a);
      Block x = cholesky.solve(b);
      assertArrayEquals(cholesky.solve(b.column(11)), x.column(11));
      Block residual = a.times(x);
      residual.add(-1, b);
      double worst = Math.sqrt(residual.dots(residual)[11] / x.dots(x)[11]);
      assertThat(LaneSolver.of(a.pattern(), () -> a).isPresent()).isEqualTo(Dense.isVectorised());
      for (LaneSolver lanes : LaneSolver.of(a.pattern(), () -> a).stream().toList()) {
        double[] values = Arrays.stream(lanes.entries()).mapToDouble(k -> a.values()[k]).toArray();
        Block y = Block.ofColumns(b.toColumns().subList(4, 12));
        lanes.solve(Block.ofColumns(Collections.nCopies(8, values)), y);
        y.add(-1, Block.ofColumns(x.toColumns().subList(4, 12)));
        worst = Math.max(worst, Math.sqrt(y.dots(y)[7] / x.dots(x)[11]));
      }
      worst = Math.max(worst, iterationError(a, b));
      for (int m = 1; m < 10; m++) {
        worst =
            Math.max(worst, combineError(m, random.nextInt(1, 12), random.nextInt(1, 100), random));
      }
      return worst;
    }

    private static double iterationError(SparseMatrix stiffness, Block b) {
      SparseMatrix a = stiffness.plus(1, SparseMatrix.diagonal(stiffness.diagonal()));
      List<IteratedInverse> inverse = List.of(Eigenbounds.iteration(a, 1e-14, 100).orElseThrow());
      Block x = new Block(a.rows(), b.columns());
      IteratedInverse.addSolutions(inverse, new double[] {1}, b, x, 0);
      Block alone = new Block(a.rows(), 1);
      IteratedInverse.addSolutions(
          inverse, new double[] {1}, Block.ofColumns(List.of(b.column(11))), alone, 0);
      assertArrayEquals(alone.column(0), x.column(11));
      Block residual = a.times(x);
      residual.add(-1, b);
      return Math.sqrt(residual.dots(residual)[11] / b.dots(b)[11]);
    }

    private static double combineError(int m, int k, int n, Random random) {
      double[] a = random.doubles((long) m * k).toArray();
      double[][] x = new double[k][];
      double[][] y = new double[m][];
      Arrays.setAll(x, l -> random.doubles((n + 31) & -32).toArray());
      Arrays.setAll(y, i -> random.doubles((n + 31) & -32).toArray());
      Dense.combine(a, m, k, x, y, n);
      double worst = 0;
      for (int i = 0; i < m; i++) {
        for (int j = 0; j < n; j++) {
          double sum = 0;
          for (int l = 0; l < k; l++) {
            sum += a[i * k + l] * x[l][j];
          }
          worst = Math.max(worst, Math.abs(y[i][j] - sum));
        }
      }
      return worst;
    }
  }
}
