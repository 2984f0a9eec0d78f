package org.whittle.study;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Numbers;
import org.whittle.core.Progress;
import org.whittle.study.internal.run.Accumulator;

/** How many samples a Monte Carlo run takes, from which seed, and where. Immutable. */
public final class Sampling {
  /** The seed of a run that names none, so that runs repeat. */
  public static final long DEFAULT_SEED = 1;

  private final int samples;
  private long seed = DEFAULT_SEED;
  private @Nullable SampleExecutor executor;
  private Progress progress = Progress.NONE;
  private @Nullable Checkpoint checkpoint;

  private Sampling(int samples) {
    this.samples = samples;
  }

  public static Sampling of(int samples) {
    Numbers.requireAtLeast("samples", samples, 1);
    return new Sampling(samples);
  }

  public Sampling withSeed(long value) {
    return change(copy -> copy.seed = value);
  }

  /**
   * Runs the samples there. The default is the executor {@code threads}, or the one that the system
   * property {@code whittle.executor} names.
   */
  public Sampling withExecutor(SampleExecutor value) {
    return change(copy -> copy.executor = value);
  }

  public Sampling withProgress(Progress value) {
    return change(copy -> copy.progress = value);
  }

  /** Saves the run's progress there, and continues from what it already holds. */
  public Sampling withCheckpoint(Checkpoint value) {
    return change(copy -> copy.checkpoint = value);
  }

  public int samples() {
    return samples;
  }

  public Progress progress() {
    return progress;
  }

  public long seed() {
    return seed;
  }

  /**
   * Starts to tally a job. The task names it in progress reports, and is unique within a run.
   *
   * @hidden
   */
  public Accumulator start(String task, SampleJob<?> job) {
    return new Accumulator(
        task,
        job,
        executor != null
            ? executor
            : SampleExecutor.named(System.getProperty("whittle.executor", "threads")),
        progress,
        checkpoint == null ? null : checkpoint.slot(task, seed));
  }

  Tally run(String task, SampleJob<?> job) {
    return start(task, job).finish(samples);
  }

  private Sampling change(Consumer<Sampling> edit) {
    Sampling copy = new Sampling(samples);
    copy.seed = seed;
    copy.executor = executor;
    copy.progress = progress;
    copy.checkpoint = checkpoint;
    edit.accept(copy);
    return copy;
  }
}
