package org.whittle.linalg.internal.multigrid;

import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.whittle.core.Parallel;

/**
 * Rows cut into ranges for threads. The cuts depend on the problem alone, so the number of threads
 * changes no digit.
 */
public record RowChunks(int rows, int count) {
  private static final int LEAST_WORK = 100_000;
  private static final int MOST_CHUNKS = 16;

  /** The work on one range of rows. */
  @FunctionalInterface
  public interface Body {
    void run(int chunk, int from, int to);
  }

  /** Chunks for a loop of about this many multiplications. */
  static RowChunks of(int rows, long work) {
    return new RowChunks(
        rows, (int) Long.highestOneBit(Math.max(1, Math.min(MOST_CHUNKS, work / LEAST_WORK))));
  }

  public void forEach(Body body) {
    Parallel.forEach(count, chunk -> body.run(chunk, start(chunk), start(chunk + 1)));
  }

  /**
   * Runs jobs that each loop over these chunks. If the chunks keep the threads busy, the jobs take
   * turns, which needs the work space of one only.
   */
  public void forEachJob(int jobs, IntConsumer job) {
    if (count == MOST_CHUNKS) {
      IntStream.range(0, jobs).forEach(job);
    } else {
      Parallel.forEach(jobs, job);
    }
  }

  int start(int chunk) {
    return (int) ((long) rows * chunk / count);
  }
}
