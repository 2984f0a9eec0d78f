package org.whittle.study;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.assembly.Assembly;
import org.whittle.core.Parallel;
import org.whittle.field.FieldModel;
import org.whittle.field.Noise;
import org.whittle.field.QuasiRandomField;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.run.FieldSampler;
import org.whittle.study.internal.run.Scramblings;

/** The sample mean and variance of a random field at each node, and its mean squared L2 norm. */
public final class FieldStatistics {
  private static final int KEPT = 3;

  private final Job job;
  private final Tally tally;

  private FieldStatistics(Job job, Tally tally) {
    this.job = job;
    this.tally = tally;
  }

  public static FieldStatistics of(FieldModel model, FunctionSpace space, Sampling sampling) {
    Job job = new Job(model, space, sampling);
    return new FieldStatistics(job, sampling.runSamples(job));
  }

  /** The field that was sampled, already set up. */
  public RandomField field() {
    return job.sampler().field;
  }

  /** Samples 0 to count - 1. The first three are kept from the run; more are drawn again. */
  public List<FeFunction> samples(int count) {
    List<FeFunction> kept = job.kept;
    return kept != null && count >= 0 && count <= kept.size()
        ? kept.subList(0, count)
        : field().samples(job.seed, count);
  }

  public FeFunction mean() {
    return FieldSampler.function(job.space, 1, tally::mean);
  }

  /** NaN for a single sample. */
  public FeFunction variance() {
    return FieldSampler.function(job.space, 1, tally::variance);
  }

  public Estimate meanSquareNorm() {
    return Scramblings.estimate(job.qmc, tally, 0, 1);
  }

  private static final class Job extends SampleJob<FieldSampler> {
    private static final long serialVersionUID = 1;

    private final FieldModel model;
    private final FunctionSpace space;
    private final long seed;
    private final boolean qmc;

    /** Null if the first samples were drawn in another process. */
    private transient volatile @Nullable List<FeFunction> kept;

    Job(FieldModel model, FunctionSpace space, Sampling sampling) {
      this.model = model;
      this.space = space;
      this.seed = sampling.seed();
      this.qmc = sampling.isQmc();
    }

    @Override
    protected FieldSampler prepare() {
      RandomField field = Parallel.preparing(() -> Noise.warmUp(space), () -> model.on(space));
      SparseMatrix mass = Assembly.mass(space);
      return new FieldSampler(qmc ? QuasiRandomField.of(field) : field, seed) {
        @Override
        public Tally tally(long first, Block samples) {
          if (first == 0) {
            kept =
                IntStream.range(0, Math.min(KEPT, samples.columns()))
                    .mapToObj(j -> FeFunction.of(space, samples.column(j)))
                    .toList();
          }
          Block norms = rows(List.of(mass.quadraticForms(samples)));
          return Tally.of(first, norms, samples, Scramblings.rows(qmc, first, norms));
        }
      };
    }
  }
}
