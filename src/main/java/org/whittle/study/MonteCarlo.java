package org.whittle.study;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import org.whittle.core.Memo;
import org.whittle.core.Parallel;
import org.whittle.field.FieldModel;
import org.whittle.field.Noise;
import org.whittle.field.QuasiRandomField;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.run.Draws;
import org.whittle.study.internal.run.Experiment;
import org.whittle.study.internal.run.FieldSampler;
import org.whittle.study.internal.run.Scramblings;

/** The statistics of quantities, and of the solution at each node, over the samples of a field. */
public final class MonteCarlo implements ResponseStatistics {
  private final Job job;

  /** Its rows are the quantities, whose values are kept, the solution's, and the scramblings'. */
  private final Tally tally;

  private final List<Outcome> outcomes;
  private final Memo memo = new Memo();

  private MonteCarlo(Job job, Tally tally) {
    this.job = job;
    this.tally = tally;
    outcomes = Outcome.ofRows(job.experiment, this::outcome);
  }

  private Outcome outcome(int row) {
    List<Quantity> quantities = job.experiment.quantities();
    double[] values = tally.values(row);
    return new Outcome(
        quantities.get(row).name(),
        job.model.isRandom()
            ? Scramblings.estimate(job.qmc, tally, row, quantities.size())
            : new Estimate(values[0], 0, 1),
        standardDeviation(row),
        values,
        List.of(new Draws(0, values, new double[0], job.qmc)));
  }

  public static MonteCarlo run(
      FieldModel model,
      FunctionSpace space,
      Response response,
      List<Quantity> quantities,
      Sampling sampling) {
    Experiment experiment = new Experiment(response, quantities);
    experiment.check(space);
    Sampling needed = model.isRandom() ? sampling : sampling.once();
    Job job = new Job(model, space, experiment, needed);
    experiment.requireRoom(space, needed.samples());
    return new MonteCarlo(job, needed.runSamples(job));
  }

  @Override
  public List<Outcome> outcomes() {
    return outcomes;
  }

  @Override
  public FeFunction solutionMean() {
    return solution(tally::mean);
  }

  @Override
  public FeFunction solutionStandardDeviation() {
    return solution(this::standardDeviation);
  }

  @Override
  public RandomField field() {
    return job.sampler().field;
  }

  @Override
  public String toString() {
    return outcomes.stream().map(Outcome::toString).collect(Collectors.joining("\n"));
  }

  private double standardDeviation(int row) {
    return job.model.isRandom() ? Math.sqrt(tally.variance(row)) : 0;
  }

  private FeFunction solution(IntToDoubleFunction statistic) {
    FunctionSpace space =
        memo.get(
            "space",
            () -> job.experiment.solutionSpace(job.space, () -> field().sample(job.seed, 0)));
    return FieldSampler.function(space, job.experiment.quantities().size(), statistic);
  }

  private static final class Job extends SampleJob<FieldSampler> {
    private static final long serialVersionUID = 1;

    private final FieldModel model;
    private final FunctionSpace space;
    private final Experiment experiment;
    private final long seed;
    private final boolean qmc;

    Job(FieldModel model, FunctionSpace space, Experiment experiment, Sampling sampling) {
      this.model = model;
      this.space = space;
      this.experiment = experiment;
      this.seed = sampling.seed();
      this.qmc = sampling.isQmc();
    }

    @Override
    protected FieldSampler prepare() {
      Parallel.prepareAhead(
          () -> {
            Noise.warmUp(space);
            experiment.response().prepare(space);
          });
      RandomField field = model.on(space);
      return new FieldSampler(qmc ? QuasiRandomField.of(field) : field, seed) {
        @Override
        public long bytesPerChunk() {
          return experiment.bytesPerChunk(space);
        }

        @Override
        public Tally tally(long first, Block samples) {
          Experiment.Results results = experiment.run(0, first, space, samples);
          Block values = results.values();
          return Tally.of(first, values, results.solutions(), Scramblings.rows(qmc, first, values))
              .keeping(values);
        }
      };
    }
  }
}
