package org.whittle.study;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.field.FractionalOperator;
import org.whittle.field.FractionalOptions;
import org.whittle.field.FractionalSpde;
import org.whittle.field.Spde;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.rates.SineSeries;
import org.whittle.study.internal.rates.SineSeriesJob;
import org.whittle.study.internal.rates.Slope;

/**
 * The study of Bolin, Kirchner and Kovacs: (kappa^2 - Laplace)^beta u = W on the unit interval,
 * square or cube, with a Dirichlet boundary and P1 elements, against the exact solution's sine
 * series. Unless they are set, kappa is 0.5, the method is {@code sinc}, and the grids are the
 * paper's. Immutable.
 */
public final class SineSeriesStudy {
  /**
   * The errors on one grid. Each is the mean, over the samples, of a norm of the error.
   *
   * @param cells the cells along each axis
   * @param h the cells' diameter
   * @param unknowns the interior nodes
   * @param solves the sparse solves for each sample: for {@code sinc}, its quadrature nodes
   * @param nodal in the mass matrix's norm, against the truncated series' values at the nodes
   * @param truncated in L2, against the truncated series
   * @param full in L2, with the expected square of the modes that were cut off added under the root
   */
  public record Level(
      int cells,
      double h,
      int unknowns,
      int solves,
      Estimate nodal,
      Estimate truncated,
      Estimate full) {}

  /**
   * The grids' errors, and the slopes of their logarithms against ln h.
   *
   * @param modes the series' modes along each axis
   * @param theory min(2 beta - d/2, 2)
   */
  public record StrongErrors(
      int modes,
      List<Level> levels,
      Estimate nodalRate,
      Estimate truncatedRate,
      Estimate fullRate,
      double theory) {}

  private static final int[][] PAPER_CELLS = {
    {128, 256, 512, 1024}, {32, 64, 128, 256}, {10, 20, 40}
  };

  /** The default modes along an axis, for each cell of the finest grid. */
  private static final int[] MODES_PER_CELL = {256, 16, 8};

  private final int dim;
  private final double beta;
  private double kappa = 0.5;
  private int[] cells;
  private int modes;
  private FractionalOptions options = FractionalOptions.DEFAULT.withMethod("sinc");

  private SineSeriesStudy(int dim, double beta) {
    this.dim = dim;
    this.beta = beta;
    this.cells = PAPER_CELLS[dim - 1];
  }

  public static SineSeriesStudy of(int dim, double beta) {
    if (dim < 1 || dim > 3) {
      throw new InvalidInputException("The dimension is " + dim + ", but it must be 1, 2 or 3.");
    }
    FractionalOperator.requireAdmissible(Numbers.requirePositive("beta", beta), dim);
    return new SineSeriesStudy(dim, beta);
  }

  public SineSeriesStudy withKappa(double value) {
    Numbers.requireNonNegative("kappa", value);
    return change(copy -> copy.kappa = value);
  }

  /** Grids that start with so many cells along each axis, each with twice as many as the last. */
  public SineSeriesStudy withGrids(int coarsest, int count) {
    if (coarsest < 2 || count < 2 || Math.scalb((double) coarsest, count - 1) > 1 << 15) {
      throw InvalidInputException.of(
          "%s grids from %s cells were asked for, but a rate needs two or more, each with 2 to 32768 cells along an axis. Try withGrids(8, 3).",
          count, coarsest);
    }
    return change(copy -> copy.cells = IntStream.range(0, count).map(l -> coarsest << l).toArray());
  }

  /**
   * The series' modes along each axis: by default 256, 16 or 8 for each of the finest cells, in 1D,
   * 2D or 3D.
   */
  public SineSeriesStudy withModes(int value) {
    if (value < 1 || value > 1 << 24) {
      throw new InvalidInputException(
          "modes = " + value + ", but it must lie between 1 and " + (1 << 24) + ".");
    }
    return change(copy -> copy.modes = value);
  }

  /**
   * How the power is applied. The study sets the memory for factors itself, as its grids share the
   * heap.
   */
  public SineSeriesStudy withOptions(FractionalOptions value) {
    return change(copy -> copy.options = value);
  }

  /** The exact E |u|^2, which is the sum of lambda^-2beta over all eigenvalues. */
  public double secondMoment() {
    return SineSeries.secondMoment(dim, kappa, beta);
  }

  /**
   * Each grid is loaded with the exact integrals of the truncated series' noise against its basis.
   */
  public StrongErrors strongErrors(Sampling sampling) {
    int finest = cells[cells.length - 1];
    Memory.require(
        2 * SineSeriesJob.bytesPerChunk(dim, finest) + 16.0 * finest * finest,
        "A sine series on " + finest + " cells along each axis in " + dim + "D");
    SineSeries series =
        new SineSeries(dim, kappa, beta, modes > 0 ? modes : MODES_PER_CELL[dim - 1] * finest);
    SineSeriesJob job = new SineSeriesJob(series, cells, sharingMemory(), sampling.seed());
    Tally tally = sampling.run(task("strong"), job);
    List<Level> levels = new ArrayList<>();
    for (FractionalSpde grid : job.sampler().grids) {
      int l = levels.size();
      levels.add(
          new Level(
              cells[l],
              grid.space().mesh().hmax(),
              (int) Math.pow(cells[l] - 1, dim),
              grid.operator().summary().solves(),
              Estimate.of(tally, 3 * l),
              Estimate.of(tally, 3 * l + 1),
              Estimate.of(tally, 3 * l + 2)));
    }
    double[] h = levels.stream().mapToDouble(Level::h).toArray();
    IntFunction<Estimate> rate =
        measure ->
            Slope.fit(
                h,
                IntStream.range(0, h.length)
                    .mapToObj(l -> tally.values(3 * l + measure))
                    .toArray(double[][]::new));
    return new StrongErrors(
        series.modes(),
        List.copyOf(levels),
        rate.apply(0),
        rate.apply(1),
        rate.apply(2),
        Math.min(2 * beta - dim / 2.0, 2));
  }

  /**
   * E |u|^2 - E |u_h|^2 on each grid, for white noise that is not truncated. Its rate is min(4 beta
   * - d, 2).
   */
  public WeakErrors weakErrors(Sampling sampling) {
    Spde model = Spde.of(beta).withKappa(kappa).withOptions(sharingMemory());
    return WeakErrors.ofSecondMoment(
        task("weak"),
        model,
        FunctionSpace.of(grid(dim, cells[0]), "P", 1),
        cells.length,
        secondMoment(),
        sampling);
  }

  /**
   * @hidden
   */
  public static Mesh grid(int dim, int cells) {
    return MeshSource.open(List.of("interval:", "square:", "cube:").get(dim - 1) + cells);
  }

  /** One batch factors each shift once whether it is kept or not, so little is kept. */
  private FractionalOptions sharingMemory() {
    FractionalOptions small =
        options.withMemory(Math.min(Budget.WORK.bytes() / cells.length, 600_000_000L));
    return options.solver().equals("auto") ? small.withSolver("cholesky") : small;
  }

  private String task(String kind) {
    return kind + ", " + dim + "D, beta " + Numbers.format(beta);
  }

  private SineSeriesStudy change(Consumer<SineSeriesStudy> edit) {
    SineSeriesStudy copy = new SineSeriesStudy(dim, beta);
    copy.kappa = kappa;
    copy.cells = cells;
    copy.modes = modes;
    copy.options = options;
    edit.accept(copy);
    return copy;
  }
}
