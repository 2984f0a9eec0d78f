package org.whittle.linalg.internal.kernel;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.whittle.core.Notices;
import org.whittle.linalg.SparsityPattern;

/**
 * Gets the vector kernels compiled on a thread of their own. Until the JIT compiler has seen a
 * kernel often enough, it runs a hundred times slower, so it is far cheaper to show it thousands of
 * tiny calls while the program is still busy with something else. That takes about 6% off a
 * sampling run.
 */
public final class WarmUp implements Runnable {
  public static final WarmUp FRONTS = new WarmUp(0, 4);
  public static final WarmUp SOLVES = new WarmUp(4, 9);

  /** The fewest entries of a matrix that repay the thread. */
  private static final int WORTHWHILE = 50_000;

  private static final int CALLS = 64;

  /** Only compiled code makes a call in this time. */
  private static final long FAST_NANOS = 250;

  private static final long PATIENCE_NANOS = 3_000_000_000L;
  private static final AtomicBoolean NOTICED = new AtomicBoolean();

  private final AtomicBoolean started = new AtomicBoolean();
  private final int first;
  private final int end;
  private final double[] x = new double[1024];
  private final double[] l = new double[64];
  private final int[] rows = new int[8];

  /** For the kernels with the numbers {@code first .. end)} in {@link #call}. */
  private WarmUp(int first, int end) {
    this.first = first;
    this.end = end;
  }

  public void startFor(SparsityPattern pattern) {
    if (pattern.entries() >= WORTHWHILE) {
      start();
    }
  }

  /** Starts the thread, or says that the vector module is missing; once. */
  public void start() {
    if (started.getAndSet(true) || Kernels.isDeclined()) {
      return;
    }
    if (Kernels.isAvailable()) {
      Directives.request();
      Thread thread = new Thread(this, "whittle-warm-up");
      thread.setDaemon(true);
      thread.start();
    } else if (!NOTICED.getAndSet(true)) {
      Notices.say(
          "Java's vector module is not loaded, so the solvers use plain loops, which are several times slower. Start java with --add-modules=jdk.incubator.vector.");
    }
  }

  @Override
  public void run() {
    long deadline = System.nanoTime() + PATIENCE_NANOS;
    boolean[] fast = new boolean[end];
    int slow = Kernels.BEST.isVectorised() ? end - first : 0;
    for (int round = 0; slow > 0 && System.nanoTime() < deadline; round++) {
      if (Thread.currentThread().isInterrupted()) {
        return;
      }
      for (int kernel = first; kernel < end; kernel++) {
        if (!fast[kernel] && time(kernel) < CALLS * FAST_NANOS) {
          fast[kernel] = true;
          slow--;
        }
      }
      if (round * CALLS > 5000) {
        // The compiler has been asked by now, but drops a request for code that falls idle.
        LockSupport.parkNanos(5_000_000);
      }
    }
  }

  private long time(int kernel) {
    long start = System.nanoTime();
    for (int call = 0; call < CALLS; call++) {
      call(Kernels.BEST, kernel, call % 8 == 0 ? 7 : call % 4);
    }
    return System.nanoTime() - start;
  }

  private void call(Kernels kernels, int kernel, int length) {
    switch (kernel) {
      case 0 -> DenseFront.update(x, 0, 0, 2, 8, 0, length);
      case 1 -> kernels.updateStrip(x, 0, 0, 128, length);
      case 2 -> kernels.divideStrip(x, 0, l, 0, 0);
      case 3 -> kernels.addRun(x, 0, x, 256, 0, 1, rows, 0, length);
      case 4 -> kernels.scatter(x, 256, 0, l, 0, rows, 0, length);
      case 5 -> kernels.gather(x, 256, 0, l, 0, rows, 0, length);
      case 6 -> kernels.solveLower(x, 0, l, 0);
      case 7 -> kernels.solveUpper(x, 0, l, 0, 1, x, 256);
      default -> kernels.addMultiple(1, x, 0, x, 256, 16 * length);
    }
  }
}
