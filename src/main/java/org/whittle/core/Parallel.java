package org.whittle.core;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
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
  /**
   * A pool's idle workers ignore interruption, so they must soon end by themselves: hosts such as
   * Maven's exec:java wait for every thread that a program started.
   */
  private static final long IDLE_MILLIS = 250;

  private static final ExecutorService POOL =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_MILLIS,
          TimeUnit.MILLISECONDS,
          new SynchronousQueue<>(),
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
    Semaphore finished = new Semaphore(0);
    for (int w = 1; w < workers; w++) {
      start(loop::work, inner, finished);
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

  /**
   * Runs the action, and beside it, if there is more than one thread, a preparation that only fills
   * caches. Its failure is dropped: whoever needs its result will meet it again.
   */
  public static <T> T preparing(Runnable preparation, Supplier<T> action) {
    Semaphore finished = prepare(preparation);
    try {
      return action.get();
    } finally {
      finished.acquireUninterruptibly();
    }
  }

  /** As {@link #preparing}, beside whatever the caller does next. Nobody waits for its end. */
  public static void prepareAhead(Runnable preparation) {
    prepare(preparation);
  }

  private static Semaphore prepare(Runnable preparation) {
    if (threads() == 1) {
      return new Semaphore(1);
    }
    Semaphore finished = new Semaphore(0);
    FutureTask<Boolean> task = new FutureTask<>(preparation, true);
    start(
        () -> {
          task.run();
          return true;
        },
        Context.current(),
        finished);
    return finished;
  }

  /**
   * Runs two jobs at once, each with all the threads. If both fail, the first's failure is thrown.
   */
  public static void together(Runnable first, Runnable second) {
    Context outer = Context.current();
    forEach(
        2,
        i ->
            outer.call(
                () -> {
                  (i == 0 ? first : second).run();
                  return i;
                }));
  }

  /** Runs some work on a thread of the pool, with the caller's plug-ins. */
  private static void start(Supplier<?> work, Context inner, Semaphore finished) {
    ClassLoader plugins = Thread.currentThread().getContextClassLoader();
    POOL.execute(
        () -> {
          try {
            Thread.currentThread().setContextClassLoader(plugins);
            inner.call(work);
          } finally {
            finished.release();
          }
        });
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
