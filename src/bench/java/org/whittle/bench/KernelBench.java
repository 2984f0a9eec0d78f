package org.whittle.bench;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.whittle.core.Parallel;
import org.whittle.linalg.Block;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.Dense;
import org.whittle.linalg.LaneSolver;
import org.whittle.linalg.ShiftedSum;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.linalg.Triplets;
import org.whittle.linalg.internal.chebyshev.IteratedInverse;
import org.whittle.linalg.internal.chebyshev.Ssor;
import org.whittle.linalg.internal.kernel.Kernels;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;

/**
 * Prints the rate of each linear algebra kernel on one thread, beside the machine's own limits. A
 * rate is the best of the runs that fit in two seconds of that thread's processor time.
 */
public final class KernelBench {
  private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

  private final double peak;
  private final double bandwidth;

  private KernelBench() {
    double[] registers = new double[32];
    peak = rate(() -> repeat(2000, () -> Kernels.BEST.spin(registers, 1000)));
    double[] source = new double[1 << 24];
    double[] target = new double[source.length];
    bandwidth =
        rate(
            () -> {
              System.arraycopy(source, 0, target, 0, source.length);
              return 2.0 * Double.BYTES * source.length;
            });
  }

  public static void main(String[] args) {
    System.out.print(Parallel.withThreads(1, () -> new KernelBench().report()));
  }

  private String report() {
    SparseMatrix square = laplacian(256, 256);
    SparseMatrix cube = laplacian(32, 32, 32);
    return (Dense.isVectorised() ? "vector kernels\n" : "plain loops\n")
        + flops("multiply-add peak", peak)
        + bytes("copy, read plus written", bandwidth)
        + flops("dense product 64 x 64 x 256", combine())
        + flops("dense update (full Cholesky, 2000)", factor(full(2000)))
        + flops("factorisation, square:128", factor(laplacian(128, 128)))
        + flops("eight side by side, square:128", lanes(laplacian(128, 128)))
        + flops("factorisation, square:512", factor(laplacian(512, 512)))
        + flops("factorisation, cube:32", factor(cube))
        + flops("block solve, 8 shifts, square:256", blockSolve(square))
        + flops("block solve, 8 shifts, cube:32", blockSolve(cube))
        + flops("Chebyshev iteration, cube:32", iteration(cube))
        + bytes("single solve, cube:32", singleSolve(cube));
  }

  private String flops(String name, double rate) {
    return String.format(
        Locale.ROOT, "%-36s %6.1f GFLOP/s %4.0f%%%n", name, rate, 100 * rate / peak);
  }

  private String bytes(String name, double rate) {
    return String.format(
        Locale.ROOT, "%-36s %6.1f GB/s    %4.0f%%%n", name, rate, 100 * rate / bandwidth);
  }

  private static double combine() {
    double[] a = new SplittableRandom(1).doubles(64 * 64).toArray();
    double[][] x = new double[64][256];
    double[][] y = new double[64][256];
    return rate(
        () ->
            repeat(
                50,
                () -> {
                  Dense.combine(a, 64, 64, x, y, 256);
                  return 2.0 * 64 * 64 * 256;
                }));
  }

  private static double factor(SparseMatrix a) {
    double flops = Cholesky.cost(a.pattern()).flops();
    return rate(
        () -> {
          Cholesky.of(a).close();
          return flops;
        });
  }

  /** Zero with plain loops, which have no such kernel. */
  private static double lanes(SparseMatrix a) {
    LaneSolver solver = LaneSolver.of(a.pattern(), () -> a).orElse(null);
    if (solver == null) {
      return 0;
    }
    double[] entries = Arrays.stream(solver.entries()).mapToDouble(k -> a.values()[k]).toArray();
    Block values = Block.ofColumns(Collections.nCopies(LaneSolver.LANES, entries));
    Block b = new Block(a.rows(), LaneSolver.LANES);
    Cholesky.Cost cost = Cholesky.cost(a.pattern());
    return rate(
        () -> {
          Arrays.fill(b.data(), 1);
          solver.solve(values, b);
          return LaneSolver.LANES * (cost.flops() + 4.0 * (double) cost.entries());
        });
  }

  private static double blockSolve(SparseMatrix a) {
    double[] shifts = {1, 2, 3, 4, 5, 6, 7, 8};
    ShiftedSum sum =
        ShiftedSum.of(a, SparseMatrix.diagonal(a.diagonal()), 0, shifts, shifts, Long.MAX_VALUE);
    Block b = new Block(a.rows(), 32);
    Arrays.fill(b.data(), 1);
    double flops = 4.0 * Cholesky.cost(a.pattern()).entries() * b.columns() * shifts.length;
    return rate(() -> flops * sum.apply(List.of(b)).size());
  }

  /** A step takes a multiply-add for each entry, and five more operations for each row. */
  private static double iteration(SparseMatrix a) {
    int steps = 20;
    List<IteratedInverse> inverse = List.of(new IteratedInverse(new Ssor(a), 0.1, steps));
    Block b = new Block(a.rows(), 32);
    Block x = new Block(a.rows(), 32);
    Arrays.fill(b.data(), 1);
    return rate(
        () -> {
          IteratedInverse.addSolutions(inverse, new double[] {1}, b, x, 0);
          return (2.0 * a.pattern().entries() + 5.0 * a.rows()) * b.columns() * steps;
        });
  }

  private static double singleSolve(SparseMatrix a) {
    Cholesky cholesky = Cholesky.of(a);
    double[] b = a.diagonal();
    double bytes = 2.0 * Double.BYTES * Cholesky.cost(a.pattern()).entries();
    return rate(
        () -> {
          cholesky.solve(b);
          return bytes;
        });
  }

  /** The action returns the work that it did; the rate is that work for each nanosecond. */
  private static double rate(DoubleSupplier action) {
    double best = 0;
    long begin = THREADS.getCurrentThreadCpuTime();
    for (long start = begin; start - begin < 2e9; ) {
      double work = action.getAsDouble();
      long end = THREADS.getCurrentThreadCpuTime();
      best = Math.max(best, work / (double) Math.max(1, end - start));
      start = end;
    }
    return best;
  }

  private static double repeat(int times, DoubleSupplier action) {
    double work = 0;
    for (int i = 0; i < times; i++) {
      work += action.getAsDouble();
    }
    return work;
  }

  private static SparseMatrix full(int n) {
    int[] start = new int[n + 1];
    int[] columns = new int[n * n];
    double[] values = new double[n * n];
    Arrays.setAll(start, i -> i * n);
    Arrays.setAll(columns, k -> k % n);
    Arrays.setAll(values, k -> k % n == k / n ? n : 1);
    return new SparseMatrix(SparsityPattern.of(n, start, columns), values);
  }

  /** A positive definite matrix on the pattern of linear elements. */
  private static SparseMatrix laplacian(int... cells) {
    double[] upper = new double[cells.length];
    Arrays.fill(upper, 1);
    Mesh mesh = Grids.box(new double[cells.length], upper, cells);
    Triplets sum = new Triplets(mesh.numVertices(), mesh.numVertices());
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int i = 0; i <= mesh.tdim(); i++) {
        for (int j = 0; j <= mesh.tdim(); j++) {
          sum.add(mesh.vertex(cell, i), mesh.vertex(cell, j), i == j ? mesh.tdim() + 0.01 : -1);
        }
      }
    }
    double[][] coordinates = new double[mesh.gdim()][mesh.numVertices()];
    for (int axis = 0; axis < coordinates.length; axis++) {
      for (int v = 0; v < mesh.numVertices(); v++) {
        coordinates[axis][v] = mesh.coordinate(v, axis);
      }
    }
    SparseMatrix matrix = sum.toMatrix();
    return new SparseMatrix(matrix.pattern().withCoordinates(coordinates), matrix.values());
  }
}
