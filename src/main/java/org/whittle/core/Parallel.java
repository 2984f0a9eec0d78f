package org.whittle.core;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Loops on several threads: all cores, or the system property {@code whittle.threads}. A loop
 * inside another runs on its caller's thread, so the outermost loop gets the cores.
 */
public final class Parallel {
  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "whittle-worker");
            thread.setDaemon(true);
            return thread;
          });

  private Parallel() {}

  /** The number of threads that a loop started here may use. */
  public static int threads() {
    return Context.current().threads();
  }

  public static <T> T withThreads(int threads, Supplier<T> action) {
    if (threads < 1) {
      throw new InvalidInputException("threads = " + threads + ", but it must be at least 1.");
    }
    return new Context(threads, Context.current().notices()).call(action);
  }

  /**
   * Runs the body for 0 to count - 1, starting them in that order. After a failure no more are
   * started, and the failure of the lowest index is thrown.
   */
  public static void forEach(int count, IntConsumer body) {
    int workers = Math.min(threads(), count);
    if (workers <= 1) {
      for (int i = 0; i < count; i++) {
        body.accept(i);
      }
      return;
    }
    Loop loop = new Loop(count, body);
    Context inner = new Context(1, Context.current().notices());
    ClassLoader plugins = Thread.currentThread().getContextClassLoader();
    Semaphore finished = new Semaphore(0);
    for (int w = 1; w < workers; w++) {
      POOL.execute(
          () -> {
            try {
              Thread.currentThread().setContextClassLoader(plugins);
              inner.call(loop::work);
            } finally {
              finished.release();
            }
          });
    }
    inner.call(loop::work);
    finished.acquireUninterruptibly(workers - 1);
    loop.rethrow();
  }

  /** As {@link #forEach}, with the results in index order. */
  public static <T> List<T> map(int count, IntFunction<T> body) {
    List<T> results = new ArrayList<>(Collections.nCopies(count, null));
    forEach(count, i -> results.set(i, body.apply(i)));
    return results;
  }

  private static final class Loop {
    private final int count;
    private final IntConsumer body;
    private final AtomicLong next = new AtomicLong();
    private long failedIndex = Long.MAX_VALUE;
    private @Nullable Throwable failure;

    Loop(int count, IntConsumer body) {
      this.count = count;
      this.body = body;
    }

    Loop work() {
      for (long i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
        try {
          body.accept((int) i);
        } catch (RuntimeException | Error e) {
          fail(i, e);
        }
      }
      return this;
    }

    synchronized void fail(long index, Throwable cause) {
      next.set(count);
      if (index < failedIndex) {
        failedIndex = index;
        failure = cause;
      }
    }

    synchronized void rethrow() {
      if (failure instanceof RuntimeException e) {
        throw e;
      }
      if (failure instanceof Error e) {
        throw e;
      }
    }
  }
}
