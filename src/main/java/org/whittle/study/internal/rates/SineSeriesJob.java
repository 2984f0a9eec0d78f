package org.whittle.study.internal.rates;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.Budget;
import org.whittle.core.Parallel;
import org.whittle.field.FractionalOptions;
import org.whittle.field.FractionalSpde;
import org.whittle.field.Noise;
import org.whittle.form.Expr;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.study.SampleJob;
import org.whittle.study.Sampler;
import org.whittle.study.SineSeriesStudy;
import org.whittle.study.Tally;
import org.whittle.study.internal.run.FieldSampler;

/**
 * A sine series and the finite element solutions for its noise, on nested grids. A tally's row 3 l
 * + m holds, for grid l, the nodal error, the L2 error against the series, and that with the
 * series' tail.
 */
public final class SineSeriesJob extends SampleJob<SineSeriesJob.Solvers> {
  private static final long serialVersionUID = 1;

  private final SineSeries series;
  private final int[] cells;
  private final FractionalOptions options;
  private final long seed;

  public SineSeriesJob(SineSeries series, int[] cells, FractionalOptions options, long seed) {
    this.series = series;
    this.cells = cells;
    this.options = options;
    this.seed = seed;
  }

  /** Three lattices of up to four terms, and about ten blocks. */
  public static double bytesPerChunk(int dim, int cells) {
    return 20.0 * Double.BYTES * Sampler.CHUNK * Math.pow(cells + 1.0, dim);
  }

  @Override
  protected Solvers prepare() {
    return new Solvers();
  }

  /** The equation on each grid, from coarse to fine. */
  public final class Solvers implements Sampler {
    public final List<FractionalSpde> grids =
        Arrays.stream(cells).mapToObj(this::equation).toList();
    private final FunctionSpace finest = grids.get(cells.length - 1).space();

    @Override
    public List<Tally> run(long first, int count) {
      List<SineSeries.Draw> draws =
          Parallel.map(
              (count - 1) / CHUNK + 1,
              b ->
                  series.draw(
                      new Noise(seed, first + (long) b * CHUNK, Math.min(CHUNK, count - b * CHUNK)),
                      finest,
                      cells[cells.length - 1]));
      List<List<double[]>> rows =
          draws.stream().<List<double[]>>map(draw -> new ArrayList<>()).toList();
      for (FractionalSpde grid : grids) {
        FunctionSpace space = grid.space();
        SparseMatrix restriction = finest.restrictionTo(space);
        SparseMatrix atNodes = space.interpolationFrom(finest);
        SparseMatrix mass = Assembly.mass(space);
        List<Block> solutions =
            grid.operator()
                .apply(draws.stream().map(draw -> restriction.times(draw.noiseLoads())).toList());
        Parallel.forEach(
            draws.size(),
            b -> {
              SineSeries.Draw draw = draws.get(b);
              rows.get(b).add(nodalErrors(solutions.get(b), atNodes.times(draw.values()), mass));
              double[] squares =
                  squareErrors(
                      solutions.get(b), restriction.times(draw.loads()), draw.squareNorms(), mass);
              rows.get(b).add(Arrays.stream(squares).map(Math::sqrt).toArray());
              rows.get(b)
                  .add(
                      Arrays.stream(squares)
                          .map(square -> Math.sqrt(square + draw.tail()))
                          .toArray());
            });
      }
      return IntStream.range(0, draws.size())
          .mapToObj(
              b -> {
                Block errors = FieldSampler.rows(rows.get(b));
                return Tally.of(first + (long) b * CHUNK, errors).keeping(errors);
              })
          .toList();
    }

    /** As many samples as fit, since a factor that is not kept is computed again for each batch. */
    @Override
    public int batchSize() {
      return CHUNK * (int) Math.max(1, Math.min(8, Budget.SOLVER.bytes() / bytesPerChunk()));
    }

    @Override
    public long bytesPerChunk() {
      return (long) SineSeriesJob.bytesPerChunk(series.dim(), cells[cells.length - 1]);
    }

    private FractionalSpde equation(int n) {
      FunctionSpace space = FunctionSpace.of(SineSeriesStudy.grid(series.dim(), n), "P", 1);
      Expr u = Expr.trialFunction(space);
      Expr v = Expr.testFunction(space);
      Expr integrand =
          Operators.inner(Operators.grad(u), Operators.grad(v))
              .plus(u.times(v).times(series.kappa() * series.kappa()));
      return new FractionalSpde(
          integrand.times(Measure.CELLS),
          series.beta(),
          options,
          List.of(DirichletBC.of(space, Expr.of(0), Region.all())));
    }
  }

  private static double[] nodalErrors(Block solution, Block values, SparseMatrix mass) {
    values.add(-1, solution);
    return Arrays.stream(mass.quadraticForms(values)).map(Math::sqrt).toArray();
  }

  /** |u - u_h|^2 = |u|^2 - 2 (u, u_h) + |u_h|^2. */
  private static double[] squareErrors(
      Block solution, Block loads, Block squareNorms, SparseMatrix mass) {
    Block weighted = mass.times(solution);
    weighted.add(-2, loads);
    double[] rest = solution.dots(weighted);
    return IntStream.range(0, rest.length)
        .mapToDouble(j -> Math.max(0, squareNorms.get(0, j) + rest[j]))
        .toArray();
  }
}
