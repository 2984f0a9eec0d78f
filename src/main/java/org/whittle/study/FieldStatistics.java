package org.whittle.study;

import java.util.List;
import org.whittle.field.FieldModel;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/** The sample mean and variance of a random field at each node, and its mean squared L2 norm. */
public final class FieldStatistics {
  private final Job job;
  private final Tally tally;

  private FieldStatistics(Job job, Tally tally) {
    this.job = job;
    this.tally = tally;
  }

  public static FieldStatistics of(FieldModel model, FunctionSpace space, Sampling sampling) {
    Job job = new Job(model, space, sampling.seed());
    return new FieldStatistics(job, sampling.run("samples", job));
  }

  /** The field that was sampled, already set up. */
  public RandomField field() {
    return job.sampler().field;
  }

  public FeFunction mean() {
    return FieldSampler.function(job.space, 1, tally::mean);
  }

  /** NaN for a single sample. */
  public FeFunction variance() {
    return FieldSampler.function(job.space, 1, tally::variance);
  }

  public Estimate meanSquareNorm() {
    return Estimate.of(tally, 0);
  }

  private static final class Job extends SampleJob<FieldSampler> {
    private static final long serialVersionUID = 1;

    private final FieldModel model;
    private final FunctionSpace space;
    private final long seed;

    Job(FieldModel model, FunctionSpace space, long seed) {
      this.model = model;
      this.space = space;
      this.seed = seed;
    }

    @Override
    protected FieldSampler prepare() {
      RandomField field = model.on(space);
      SparseMatrix mass = FieldSampler.mass(space);
      return new FieldSampler(field, seed) {
        @Override
        Tally tally(long first, Block samples) {
          return Tally.of(first, rows(List.of(samples.dots(mass.times(samples)))), samples);
        }
      };
    }
  }
}
