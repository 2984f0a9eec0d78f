package org.whittle.linalg.internal.kernel;

import java.lang.ref.SoftReference;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Spare work arrays, which the garbage collector may take when memory runs short. */
public final class Pool<T> {
  private final Deque<SoftReference<T>> spares = new ArrayDeque<>();

  public synchronized @Nullable T poll() {
    while (!spares.isEmpty()) {
      T spare = spares.pop().get();
      if (spare != null) {
        return spare;
      }
    }
    return null;
  }

  public synchronized void give(T spare) {
    spares.push(new SoftReference<>(spare));
  }

  /** An array of at least this length, with any contents. */
  public static double[] take(Pool<double[]> pool, int length) {
    double[] spare = pool.poll();
    return spare != null && spare.length >= length ? spare : new double[length];
  }
}
