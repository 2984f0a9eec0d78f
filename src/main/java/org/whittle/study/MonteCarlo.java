package org.whittle.study;

import java.util.List;
import java.util.stream.DoubleStream;
import org.whittle.core.Memo;
import org.whittle.field.FieldModel;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;

/** The statistics of a quantity, and of the solution at each node, over the samples of a field. */
public final class MonteCarlo {
  private final Job job;
  private final Tally tally;
  private final Memo memo = new Memo();

  private MonteCarlo(Job job, Tally tally) {
    this.job = job;
    this.tally = tally;
  }

  public static MonteCarlo run(
      FieldModel model,
      FunctionSpace space,
      Response response,
      Quantity quantity,
      Sampling sampling) {
    Job job = new Job(model, space, response, quantity, sampling.seed());
    return new MonteCarlo(job, sampling.run("samples", job));
  }

  /** The quantity's mean. */
  public Estimate estimate() {
    return Estimate.of(tally, 0);
  }

  /** The quantity's standard deviation. */
  public double standardDeviation() {
    return Math.sqrt(tally.variance(0));
  }

  public FeFunction solutionMean() {
    return FieldSampler.function(solutionSpace(), 1, tally::mean);
  }

  public FeFunction solutionStandardDeviation() {
    return FieldSampler.function(solutionSpace(), 1, row -> Math.sqrt(tally.variance(row)));
  }

  /** The field that was sampled, already set up. */
  public RandomField field() {
    return job.sampler().field;
  }

  private FunctionSpace solutionSpace() {
    return job.response instanceof Diffusion
        ? job.space
        : memo.get("space", () -> job.response.solve(field().sample(job.seed, 0)).space());
  }

  private static final class Job extends SampleJob<FieldSampler> {
    private static final long serialVersionUID = 1;

    private final FieldModel model;
    private final FunctionSpace space;
    private final Response response;
    private final Quantity quantity;
    private final long seed;

    Job(FieldModel model, FunctionSpace space, Response response, Quantity quantity, long seed) {
      this.model = model;
      this.space = space;
      this.response = response;
      this.quantity = quantity;
      this.seed = seed;
    }

    @Override
    protected FieldSampler prepare() {
      return new FieldSampler(model.on(space), seed) {
        @Override
        Tally tally(long first, Block samples) {
          DoubleStream.Builder values = DoubleStream.builder();
          List<double[]> solutions =
              eachSample(
                  first,
                  FeFunction.ofColumns(space, samples),
                  sample -> {
                    FeFunction solution = response.solve(sample);
                    values.add(quantity.of(sample, solution));
                    return solution.values();
                  });
          return Tally.of(
              first, rows(List.of(values.build().toArray())), Block.ofColumns(solutions));
        }
      };
    }
  }
}
