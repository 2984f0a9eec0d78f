package org.whittle.study;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.core.Progress;
import org.whittle.study.internal.run.Accumulator;
import org.whittle.study.internal.run.Scramblings;

/** How many samples a Monte Carlo run takes, from which seed, and where. Immutable. */
public final class Sampling {
  /** The seed of a run that names none, so that runs repeat. */
  public static final long DEFAULT_SEED = 1;

  private int samples;
  private long seed = DEFAULT_SEED;
  private boolean qmc;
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

  public Sampling withSamples(int value) {
    return change(copy -> copy.samples = Numbers.requireAtLeast("samples", value, 1));
  }

  public Sampling withSeed(long value) {
    return change(copy -> copy.seed = value);
  }

  /**
   * Quasi-Monte Carlo: the samples keep their law, but follow scrambled Sobol points along the
   * field's leading modes, so that means converge faster. Take a power of two of them.
   */
  public Sampling withQmc() {
    return change(copy -> copy.qmc = true);
  }

  public boolean isQmc() {
    return qmc;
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

  /**
   * The checkpoint's place for a task that some numbers identify, up to rounding.
   *
   * @hidden
   */
  public Journal journal(String task, double[] witness) {
    return new Journal(checkpoint == null ? null : checkpoint.slot(task, seed), witness);
  }

  /** Runs a job whose errors rest on independent samples. */
  Tally run(String task, SampleJob<?> job) {
    if (qmc) {
      throw new InvalidInputException(
          "A study's error bars need independent samples, which quasi-Monte Carlo does not give. Leave out withQmc().");
    }
    return start(task, job).finish(samples);
  }

  /** Runs a job that heeds {@link #isQmc}. */
  Tally runSamples(SampleJob<?> job) {
    long balanced = Scramblings.balanced(samples);
    if (qmc && samples > Sampler.CHUNK && balanced != samples) {
      Notices.say(
          "Quasi-Monte Carlo is most accurate for a power of two of samples, such as %s or %s in place of %s.",
          balanced / 2, balanced, samples);
    }
    return start("samples", job).finish(samples);
  }

  /** One plain sample, in the same place. */
  Sampling once() {
    Sampling single = new Sampling(1);
    single.seed = seed;
    single.executor = executor;
    single.checkpoint = checkpoint;
    return single;
  }

  private Sampling change(Consumer<Sampling> edit) {
    Sampling copy = new Sampling(samples);
    copy.seed = seed;
    copy.qmc = qmc;
    copy.executor = executor;
    copy.progress = progress;
    copy.checkpoint = checkpoint;
    edit.accept(copy);
    return copy;
  }
}
