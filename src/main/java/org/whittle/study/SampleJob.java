package org.whittle.study;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.whittle.study.internal.ThreadExecutor;
import org.whittle.study.internal.run.MergeTree;

/** A recipe for a {@link Sampler} that can be sent to other machines. Each copy sets up once. */
public abstract class SampleJob<S extends Sampler> implements Serializable {
  private static final long serialVersionUID = 1;

  private transient @Nullable S sampler;

  protected SampleJob() {}

  /** Assembles and factors whatever the samples share. */
  protected abstract S prepare();

  public final synchronized S sampler() {
    if (sampler == null) {
      sampler = prepare();
    }
    return sampler;
  }

  /**
   * Runs a range of samples on this machine's threads, for an executor that sends ranges elsewhere.
   * The tallies come merged as far as the fixed order of merging allows: into one, if the range is
   * a power of two of chunks and starts at a multiple of its length.
   */
  public final List<Tally> run(long first, long end) {
    MergeTree tree = new MergeTree(first, List.of());
    new ThreadExecutor().execute(this, first, end, tree::add);
    return tree.blocks();
  }
}
