package org.whittle.study.internal;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.whittle.core.Budget;
import org.whittle.core.ComputationException;
import org.whittle.core.Parallel;
import org.whittle.study.SampleExecutor;
import org.whittle.study.SampleJob;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;

/**
 * Gives each thread one chunk after another. Where the job wants larger batches, or memory allows
 * only one chunk at a time, the batches run in turn and the threads work inside each.
 */
public final class ThreadExecutor implements SampleExecutor {
  @Override
  public void execute(SampleJob<?> job, long first, long end, Consumer<Tally> results) {
    Sampler sampler = job.sampler();
    long room = Math.min(Budget.WORK.bytes(), 1_500_000_000L * Parallel.threads());
    int threads = (int) Math.min(Parallel.threads(), room / Math.max(1, sampler.bytesPerChunk()));
    int batch = sampler.batchSize();
    if (threads <= 1 || batch > Sampler.CHUNK) {
      for (long from = first; from < end; from += batch) {
        sampler.run(from, (int) Math.min(batch, end - from)).forEach(results);
      }
      return;
    }
    InOrder order = new InOrder(results, 2 * threads);
    Parallel.withThreads(
        threads,
        () -> {
          Parallel.forEach(
              Math.toIntExact((end - first + batch - 1) / batch),
              chunk -> {
                long from = first + (long) chunk * batch;
                order.run(chunk, () -> sampler.run(from, (int) Math.min(batch, end - from)).get(0));
              });
          return order;
        });
  }

  /** Passes tallies on in order, and holds back a thread that runs too far ahead. */
  private static final class InOrder {
    private final Consumer<Tally> results;
    private final int lead;
    private final Map<Integer, Tally> waiting = new HashMap<>();
    private int next;
    private int failed = Integer.MAX_VALUE;

    InOrder(Consumer<Tally> results, int lead) {
      this.results = results;
      this.lead = lead;
    }

    void run(int chunk, Supplier<Tally> work) {
      boolean done = false;
      try {
        if (awaitTurn(chunk)) {
          deliver(chunk, work.get());
        }
        done = true;
      } finally {
        if (!done) {
          fail(chunk);
        }
      }
    }

    private synchronized boolean awaitTurn(int chunk) {
      try {
        while (chunk > next + lead && chunk < failed) {
          wait();
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new ComputationException("The run was interrupted.", e);
      }
      return chunk < failed;
    }

    private synchronized void deliver(int chunk, Tally tally) {
      waiting.put(chunk, tally);
      for (Tally ready = waiting.remove(next); ready != null; ready = waiting.remove(next)) {
        results.accept(ready);
        next++;
      }
      notifyAll();
    }

    private synchronized void fail(int chunk) {
      failed = Math.min(failed, chunk);
      notifyAll();
    }
  }
}
