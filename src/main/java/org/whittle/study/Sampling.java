package org.whittle.study;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Numbers;
import org.whittle.core.Progress;

/** How many samples a Monte Carlo run takes, from which seed, and where. Immutable. */
public final class Sampling {
  /** The seed of a run that names none, so that runs repeat. */
  public static final long DEFAULT_SEED = 1;

  private final int samples;
  private long seed = DEFAULT_SEED;
  private @Nullable SampleExecutor executor;
  private Progress progress = Progress.NONE;

  private Sampling(int samples) {
    this.samples = samples;
  }

  public static Sampling of(int samples) {
    Numbers.requirePositive("samples", samples);
    return new Sampling(samples);
  }

  public Sampling withSeed(long value) {
    return change(copy -> copy.seed = value);
  }

  /** Runs the samples there, and not on the executor {@code threads}. */
  public Sampling withExecutor(SampleExecutor value) {
    return change(copy -> copy.executor = value);
  }

  public Sampling withProgress(Progress value) {
    return change(copy -> copy.progress = value);
  }

  public int samples() {
    return samples;
  }

  public long seed() {
    return seed;
  }

  /** Starts to tally a job. The task names it in progress reports, and is unique within a run. */
  Accumulator start(String task, SampleJob<?> job) {
    return new Accumulator(
        task, job, executor == null ? SampleExecutor.named("threads") : executor, progress);
  }

  Tally run(String task, SampleJob<?> job) {
    return start(task, job).upTo(samples);
  }

  private Sampling change(Consumer<Sampling> edit) {
    Sampling copy = new Sampling(samples);
    copy.seed = seed;
    copy.executor = executor;
    copy.progress = progress;
    edit.accept(copy);
    return copy;
  }
}
