package org.whittle.study;

import java.util.function.Consumer;
import org.whittle.plugin.Registry;

/** The {@code executor} extension point: where the samples of a Monte Carlo job run. */
public interface SampleExecutor {
  /**
   * Runs the samples from {@code first}, a multiple of {@link Sampler#CHUNK}, to before {@code
   * end}. It hands over their tallies in order and one at a time: those of single chunks, or those
   * that {@link SampleJob#run} gives.
   */
  void execute(SampleJob<?> job, long first, long end, Consumer<Tally> results);

  static SampleExecutor named(String id) {
    return Registry.current().get("executor", id, SampleExecutor.class);
  }
}
