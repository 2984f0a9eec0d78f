package org.whittle.spark;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.ref.SoftReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.study.SampleJob;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;

/**
 * A job as it is broadcast. Spark keeps one copy for each executor, and that copy keeps the job
 * once it is set up, until the memory is needed for a later one.
 */
final class Parcel implements Serializable {
  private static final long serialVersionUID = 1;

  /** Beyond this relative difference from the driver, an executor computes something else. */
  private static final double ROUNDING = 1e-5;

  private final byte[] job;
  private final double[] firstSample;
  private final long driverHeap = Memory.limit();
  private transient @Nullable SoftReference<SampleJob<?>> opened;
  private transient @Nullable ClassLoader loader;
  private transient @Nullable Semaphore room;

  Parcel(SampleJob<?> original) {
    try {
      job = Bytes.of(original);
    } catch (IOException e) {
      throw new InvalidInputException(
          "The model cannot be sent to Spark's executors, because it holds a "
              + e.getMessage()
              + ", which is not Serializable. Create that object inside the lambda that uses it, or make its class Serializable.",
          e);
    }
    firstSample = firstSample(original.sampler());
    // Spark's local mode runs tasks on this very copy.
    opened = new SoftReference<>(original);
    loader = Thread.currentThread().getContextClassLoader();
  }

  /** Runs a task. The set-up may use more threads, as the executor's other tasks wait for it. */
  byte[] run(long first, long end, int threads, int setUpThreads) throws IOException {
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    thread.setContextClassLoader(loader(outer));
    Set<String> notices = Collections.synchronizedSet(new LinkedHashSet<>());
    try {
      return Notices.redirect(
              notices::add,
              () -> {
                SampleJob<?> ready = Parallel.withThreads(setUpThreads, this::open);
                Semaphore turns = room(ready.sampler(), threads);
                turns.acquireUninterruptibly();
                try {
                  long start = System.nanoTime();
                  List<Tally> tallies = Parallel.withThreads(threads, () -> ready.run(first, end));
                  double seconds = (double) (System.nanoTime() - start) / 1e9;
                  return new TaskResult(
                      tallies, List.copyOf(notices), seconds, ready.sampler().batchSize(), null);
                } finally {
                  turns.release();
                }
              })
          .bytes();
    } catch (UncheckedIOException e) {
      // This one may pass, so Spark tries again.
      throw e;
    } catch (RuntimeException e) {
      return TaskResult.failed(e).bytes();
    } finally {
      thread.setContextClassLoader(outer);
    }
  }

  /** A new loader has a new registry, which sees plug-ins that came after the executor started. */
  private synchronized ClassLoader loader(ClassLoader tasks) {
    if (loader == null) {
      loader = new URLClassLoader(new URL[0], tasks);
    }
    return loader;
  }

  /** As many tasks run at once as the heap allows. */
  private synchronized Semaphore room(Sampler sampler, int threads) {
    if (room == null) {
      long bytes =
          Math.max(1, sampler.bytesPerChunk())
              * Math.max(threads, sampler.batchSize() / Sampler.CHUNK);
      int fit = (int) Math.max(1, Math.min(1 << 16, Memory.limit() / 4 / bytes));
      // A job with larger batches factors anew for each, with all the memory that it may use.
      room = new Semaphore(sampler.batchSize() > Sampler.CHUNK ? 1 : fit);
    }
    return room;
  }

  private synchronized SampleJob<?> open() {
    SampleJob<?> ready = opened == null ? null : opened.get();
    if (ready == null) {
      ready = (SampleJob<?>) Bytes.read(job);
      Sampler sampler;
      try {
        sampler = ready.sampler();
      } catch (InvalidInputException e) {
        throw new InvalidInputException(
            "The driver can set the model up, but a Spark executor cannot. If it lacks memory, raise spark.executor.memory. It says: "
                + e.getMessage(),
            e);
      }
      compareWithDriver(firstSample(sampler));
      opened = new SoftReference<>(ready);
    }
    return ready;
  }

  private void compareWithDriver(double[] here) {
    if (here.length == 0 || firstSample.length == 0 || Arrays.equals(here, firstSample)) {
      return;
    }
    double largest = Arrays.stream(firstSample).map(Math::abs).max().orElseThrow();
    if (here.length != firstSample.length
        || IntStream.range(0, here.length)
            .anyMatch(i -> Math.abs(here[i] - firstSample[i]) > ROUNDING * largest)) {
      throw new ComputationException(
          "Sample 0 has other values on a Spark executor than on the driver. The model must not depend on what stays behind, such as a static field that main sets or a local file, nor on random numbers of its own. Capture such values in local variables.");
    }
    Notices.say(
        "An executor's last digits differ from the driver's. It has another kind of processor or Java version, or its heap of "
            + Memory.describe((double) Memory.limit())
            + " led it to another solver than the driver's of "
            + Memory.describe((double) driverHeap)
            + ". Raise spark.executor.memory, or name the solver.");
  }

  /** The statistics of sample 0, or none where it fails or would repeat the set-up. */
  private static double[] firstSample(Sampler sampler) {
    if (sampler.batchSize() > Sampler.CHUNK) {
      return new double[0];
    }
    try {
      Tally tally = sampler.run(0, 1).get(0);
      return IntStream.range(0, tally.size()).mapToDouble(tally::mean).toArray();
    } catch (RuntimeException e) {
      // The task that holds this sample reports it.
      return new double[0];
    }
  }
}
