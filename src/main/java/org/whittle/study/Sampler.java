package org.whittle.study;

import java.util.List;
import org.whittle.field.Noise;

/** A Monte Carlo job that has been set up. Several threads call it at once. */
public interface Sampler {
  /**
   * The samples in a chunk. Chunks start at multiples of this, and only a run's last may be
   * shorter.
   */
  int CHUNK = Noise.BLOCK;

  /** One tally for each chunk of these samples. */
  List<Tally> run(long first, int count);

  /**
   * How many samples to run at once: a multiple of {@link #CHUNK}, above it where each run repeats
   * some set-up.
   */
  int batchSize();

  /** The memory that running one chunk takes, roughly. */
  long bytesPerChunk();

  /**
   * Whether version 0.1.0 drew other samples for this job.
   *
   * @hidden
   */
  default boolean isRedrawn() {
    return false;
  }
}
