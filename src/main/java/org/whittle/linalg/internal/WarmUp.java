package org.whittle.linalg.internal;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.whittle.core.Notices;

/**
 * Gets the vector kernels compiled on a thread of their own. Until the JIT compiler has seen a
 * kernel often enough, it runs a hundred times slower, so it is far cheaper to show it thousands of
 * tiny calls while the program is still busy with something else.
 */
public final class WarmUp implements Runnable {
  private static final int KERNELS = 7;
  private static final int CALLS = 64;

  /** Only compiled code makes a call in this time. */
  private static final long FAST_NANOS = 250;

  private static final long PATIENCE_NANOS = 3_000_000_000L;
  private static final AtomicBoolean STARTED = new AtomicBoolean();

  private final double[] x = new double[1024];
  private final double[] l = new double[64];
  private final int[] rows = new int[8];

  private WarmUp() {}

  /** Starts the thread, or says that the vector module is missing; once, for a large problem. */
  public static void start() {
    if (STARTED.getAndSet(true) || Kernels.isDeclined()) {
      return;
    }
    if (!Kernels.isAvailable()) {
      Notices.say(
          "Java's vector module is not loaded, so the solvers use plain loops, which are several times slower. Start java with --add-modules=jdk.incubator.vector.");
    } else {
      Thread thread = new Thread(new WarmUp(), "whittle-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  @Override
  public void run() {
    long deadline = System.nanoTime() + PATIENCE_NANOS;
    boolean[] fast = new boolean[KERNELS];
    int slow = Kernels.BEST.isVectorised() ? KERNELS : 0;
    for (int round = 0; slow > 0 && System.nanoTime() < deadline; round++) {
      for (int kernel = 0; kernel < KERNELS; kernel++) {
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
      case 0 -> kernels.updateTwoStrips(x, 0, 256, 0, 128, length);
      case 1 -> kernels.updateStrip(x, 0, 0, 128, length);
      case 2 -> kernels.substitute(x, 0, Kernels.GROUP, l, 0, 0);
      case 3 -> kernels.addRun(x, 0, x, 256, 0, 1, rows, 0, length);
      case 4 -> kernels.scatter(x, 256, 0, l, 0, rows, 0, length);
      case 5 -> kernels.gather(x, 256, 0, l, 0, rows, 0, length);
      default -> kernels.addMultiple(1, x, 0, x, 256, 16 * length);
    }
  }
}
