package org.whittle.linalg.internal.multigrid;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.whittle.core.ComputationException;
import org.whittle.core.Memory;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.internal.direct.Diagnosis;

/**
 * The solver {@code multigrid}: conjugate gradients, preconditioned by a {@link Hierarchy}. Columns
 * of a block share the passes over the matrices, but each has its own steps and its own end.
 */
public final class MultigridSolver implements LinearSolver {
  private static final int MOST_ITERATIONS = 1000;

  /** For each row and each entry that is not zero, at the peak of the set-up. */
  private static final double BYTES_PER_ROW = 300;

  private static final double BYTES_PER_ENTRY = 40;

  private static final double BYTES_PER_BLOCK_ENTRY = 24;

  @Override
  public PreparedSolver prepare(SparseMatrix matrix) {
    ScaledSystem.requireSymmetric(matrix, "multigrid");
    return prepareSymmetric(matrix, MOST_ITERATIONS);
  }

  /** For a matrix that is known to be symmetric. A solve fails after so many iterations. */
  public static PreparedSolver prepareSymmetric(SparseMatrix matrix, int patience) {
    int components = NodalSystem.components(matrix.pattern());
    double bytes =
        components > 1
            ? BYTES_PER_BLOCK_ENTRY * matrix.pattern().entries()
            : BYTES_PER_ENTRY
                * (double) Arrays.stream(matrix.values()).filter(value -> value != 0).count();
    Memory.require(BYTES_PER_ROW * matrix.rows() + bytes, "Multigrid for " + matrix);
    ScaledSystem system = new ScaledSystem(matrix, "multigrid");
    if (components == 1) {
      Hierarchy hierarchy = new Hierarchy(system.scaledMatrix(), system.scaledConstant());
      return system.solvedBy(
          RowSweep.WIDE,
          (loads, reduction) -> new Iteration(hierarchy, loads).run(reduction, patience));
    }
    if (Arrays.stream(matrix.diagonal()).anyMatch(d -> d <= 0)) {
      throw Hierarchy.indefinite();
    }
    NodalSystem nodes = new NodalSystem(system, matrix, components);
    Hierarchy hierarchy = new Hierarchy(nodes.matrix, nodes.modes);
    requireNoFreeMotion(matrix, system.scale, nodes, hierarchy);
    return system.solvedBy(
        1,
        (loads, reduction) -> {
          Iteration iteration = new Iteration(hierarchy, List.of(nodes.load(loads.get(0))));
          return List.of(nodes.solution(iteration.run(reduction, patience).get(0)));
        });
  }

  /** The coarse levels hold each rigid motion, so one cycle blows up any that costs no energy. */
  private static void requireNoFreeMotion(
      SparseMatrix a, double[] scale, NodalSystem nodes, Hierarchy hierarchy) {
    SplittableRandom random = new SplittableRandom(1);
    double[] b = new double[a.rows()];
    Arrays.setAll(b, i -> random.nextDouble(-0.5, 1.5));
    double[] y = new double[b.length];
    hierarchy.new Cycle(1).apply(b, y);
    double[] z = nodes.solution(y);
    Arrays.setAll(z, i -> scale[i] * z[i]);
    Diagnosis.requireEnergy(a, z);
  }

  /** Entry (row, column) of each vector is at {@code row * width + column}. */
  private static final class Iteration {
    private final Hierarchy hierarchy;
    private final int columns;
    private final int width;
    private final RowChunks chunks;
    private final double[] x;
    private final double[] r;
    private final double[] p;

    /** The preconditioned residual, and then -A p. */
    private final double[] z;

    Iteration(Hierarchy hierarchy, List<double[]> loads) {
      this.hierarchy = hierarchy;
      columns = loads.size();
      width = columns == 1 ? 1 : RowSweep.WIDE;
      int n = loads.get(0).length;
      chunks = RowChunks.of(n, n);
      x = new double[Math.multiplyExact(n, width)];
      r = new double[x.length];
      p = new double[x.length];
      z = new double[x.length];
      for (int j = 0; j < columns; j++) {
        double[] load = loads.get(j);
        for (int i = 0; i < n; i++) {
          r[i * width + j] = load[i];
        }
      }
    }

    List<double[]> run(double reduction, int patience) {

      Hierarchy.Cycle cycle = hierarchy.new Cycle(width);
      double[] initial = dots(r, r);
      double[] rz = new double[width];
      double[] step = new double[width];
      BitSet active = new BitSet();
      active.set(0, columns);
      for (int iteration = 0; iteration < MOST_ITERATIONS && !active.isEmpty(); iteration++) {
        if (iteration == patience) {
          throw ComputationException.of("Multigrid did not converge in %s iterations.", iteration);
        }
        cycle.apply(r, z);
        double[] previous = rz;
        rz = dots(r, z);
        for (int j = 0; j < width; j++) {
          step[j] = iteration > 0 && active.get(j) ? rz[j] / previous[j] : 0;
        }
        combine(z, step, p, p);
        hierarchy.residual(null, p, z);
        double[] curvature = dots(p, z);
        for (int j = 0; j < width; j++) {
          if (active.get(j) && !(rz[j] > 0 && curvature[j] < 0)) {
            throw Hierarchy.indefinite();
          }
          step[j] = active.get(j) ? -rz[j] / curvature[j] : 0;
        }
        combine(x, step, p, x);
        combine(r, step, z, r);
        double[] remaining = dots(r, r);
        for (int j = 0; j < columns; j++) {
          if (remaining[j] <= reduction * reduction * initial[j]) {
            active.clear(j);
          }
        }
      }
      return IntStream.range(0, columns).mapToObj(this::solution).toList();
    }

    private double[] solution(int column) {
      double[] solution = new double[chunks.rows()];
      Arrays.setAll(solution, i -> x[i * width + column]);
      return solution;
    }

    /** sum = a + factor b, with a factor for each column. */
    private void combine(double[] a, double[] factors, double[] b, double[] sum) {
      int mask = width - 1;
      chunks.forEach(
          (chunk, from, to) -> {
            for (int k = from * width, end = to * width; k < end; k++) {
              sum[k] = a[k] + factors[k & mask] * b[k];
            }
          });
    }

    private double[] dots(double[] a, double[] b) {
      double[][] parts = new double[width][chunks.count()];
      chunks.forEach(
          (chunk, from, to) -> {
            for (int j = 0; j < columns; j++) {
              double sum = 0;
              for (int k = from * width + j, end = to * width; k < end; k += width) {
                sum += a[k] * b[k];
              }
              parts[j][chunk] = sum;
            }
          });
      return Arrays.stream(parts).mapToDouble(part -> Arrays.stream(part).sum()).toArray();
    }
  }
}
