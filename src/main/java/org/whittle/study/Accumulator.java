package org.whittle.study;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.whittle.core.ComputationException;
import org.whittle.core.Progress;

/**
 * A job's tally so far. It keeps whole chunks only, so going on to more samples gives the digits of
 * a run that asked for them from the start.
 */
final class Accumulator {
  private final String task;
  private final SampleJob<?> job;
  private final SampleExecutor executor;
  private final Progress progress;
  private @Nullable Tally whole;
  private @Nullable Tally rest;

  Accumulator(String task, SampleJob<?> job, SampleExecutor executor, Progress progress) {
    this.task = task;
    this.job = job;
    this.executor = executor;
    this.progress = progress;
  }

  /**
   * The tally of samples 0 to before {@code samples}, which must be no fewer than the last time.
   */
  Tally upTo(long samples) {
    rest = null;
    progress.update(task, done(), samples);
    if (done() < samples) {
      executor.execute(
          job,
          done(),
          samples,
          chunk -> {
            take(chunk);
            progress.update(task, done(), samples);
          });
    }
    if (done() != samples) {
      throw new ComputationException(
          "The executor delivered " + done() + " of " + samples + " samples for " + task + ".");
    }
    if (whole == null) {
      return Objects.requireNonNull(rest);
    }
    Tally all = whole.copy();
    if (rest != null) {
      all.absorb(rest);
    }
    return all;
  }

  private void take(Tally chunk) {
    if (chunk.count() < Sampler.CHUNK) {
      rest = chunk;
    } else if (whole == null) {
      whole = chunk;
    } else {
      whole.absorb(chunk);
    }
  }

  private long done() {
    return (whole == null ? 0 : whole.count()) + (rest == null ? 0 : rest.count());
  }
}
