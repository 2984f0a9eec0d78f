package org.whittle.spark;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;

/**
 * Cuts one job's samples into tasks, and hands their tallies on in order. Tasks go out in waves,
 * each a Spark job. A few waves are out at once, which keeps the cores busy and bounds the driver's
 * memory.
 */
final class Dispatcher {
  private static final int WAVES_OUT = 3;

  /** Well below Spark's default limit on the results of one job. */
  private static final long WAVE_BYTES = 256 << 20;

  /** Tasks are made long enough for the driver to receive no more than this each second. */
  private static final double TASKS_PER_SECOND = 30;

  private static final double BYTES_PER_SECOND = 5e7;

  /** Longer tasks would leave too much work unsaved. */
  private static final double LONGEST_SECONDS = 30;

  private record Wave(List<long[]> ranges, JavaFutureAction<List<byte[]>> results) {}

  private final JavaSparkContext context;
  private final Broadcast<Parcel> parcel;
  private double secondsPerChunk = Double.POSITIVE_INFINITY;
  private long bytesPerTask;
  private int batchSize;

  Dispatcher(JavaSparkContext context, Broadcast<Parcel> parcel, Sampler sampler) {
    this.context = context;
    this.parcel = parcel;
    batchSize = sampler.batchSize();
    // A first guess: a tally is smaller than one sample's share of a chunk's memory.
    bytesPerTask = Math.max(1, sampler.bytesPerChunk() / Sampler.CHUNK);
  }

  void execute(long first, long end, Consumer<Tally> results) {
    execute(first, end, Long.MAX_VALUE, results);
  }

  synchronized void execute(long first, long end, long mostChunksPerTask, Consumer<Tally> results) {
    Deque<Wave> out = new ArrayDeque<>();
    try {
      long next = first;
      while (next < end || !out.isEmpty()) {
        int cores = Math.max(1, context.defaultParallelism());
        long fit = Math.max(1, Memory.limit() / 4 / bytesPerTask);
        long width =
            Math.max(1, Math.min(cores, Math.min(fit / WAVES_OUT, WAVE_BYTES / bytesPerTask)));
        int tasksOut = out.stream().mapToInt(wave -> wave.ranges().size()).sum();
        if (next < end
            && (out.isEmpty() || tasksOut + width <= Math.min(fit, (long) WAVES_OUT * cores))) {
          List<long[]> ranges =
              cut(next, end, width, Math.min(mostChunksPerTask, chunksPerTask(end - next, cores)));
          out.add(new Wave(ranges, submit(ranges)));
          next = ranges.get(ranges.size() - 1)[1];
        } else {
          deliver(out.element(), results);
          out.remove();
        }
      }
    } finally {
      if (!context.sc().isStopped()) {
        out.forEach(wave -> wave.results().cancel(true));
      }
    }
  }

  /** Frees the job on the executors. */
  void release() {
    parcel.destroy();
  }

  /** About a second's work, more on a large cluster, and less as the end nears. */
  private long chunksPerTask(long samplesLeft, int cores) {
    double seconds =
        cores * Math.max(1 / TASKS_PER_SECOND, (double) bytesPerTask / BYTES_PER_SECOND);
    double chunks = Math.min(LONGEST_SECONDS, Math.max(1, seconds)) / secondsPerChunk;
    return Math.max(1, Math.min((long) chunks, samplesLeft / Sampler.CHUNK / (2L * cores)));
  }

  /** Ranges that are aligned powers of two of chunks, so that each comes back as one tally. */
  private List<long[]> cut(long first, long end, long tasks, long chunks) {
    List<long[]> ranges = new ArrayList<>();
    for (long from = first; from < end && ranges.size() < tasks; ) {
      long aligned = Long.lowestOneBit((from / Sampler.CHUNK) | Long.highestOneBit(chunks));
      long to = Math.min(end, from + Math.max(batchSize, aligned * Sampler.CHUNK));
      ranges.add(new long[] {from, to});
      from = to;
    }
    return ranges;
  }

  private JavaFutureAction<List<byte[]>> submit(List<long[]> ranges) {
    Broadcast<Parcel> job = parcel;
    int executorCores = context.getConf().getInt("spark.executor.cores", Integer.MAX_VALUE);
    return context
        .parallelize(ranges, ranges.size())
        .map(
            range ->
                job.value()
                    .run(
                        range[0],
                        range[1],
                        taskCores(),
                        Math.min(executorCores, Parallel.threads())))
        .collectAsync();
  }

  @SuppressWarnings("deprecation") // Spark 4.3 has a successor, but any Spark 4 must do.
  private static int taskCores() {
    return Math.max(1, TaskContext.get().cpus());
  }

  private void deliver(Wave wave, Consumer<Tally> results) {
    List<byte[]> received = Futures.await(context, wave.results());
    bytesPerTask = received.stream().mapToLong(bytes -> bytes.length).max().orElseThrow();
    double seconds = 0;
    for (byte[] bytes : received) {
      TaskResult result = (TaskResult) Bytes.read(bytes);
      result.notices().forEach(Notices::say);
      if (result.failure() != null) {
        throw result.failure();
      }
      result.tallies().forEach(results);
      seconds += result.seconds();
      batchSize = Math.max(batchSize, result.batchSize());
    }
    long samples = wave.ranges().stream().mapToLong(range -> range[1] - range[0]).sum();
    secondsPerChunk = seconds * Sampler.CHUNK / (double) samples;
  }
}
