package org.whittle.core;

import java.util.Locale;

/** The heap's size, for choosing a method and for refusing a job before it starts. */
public final class Memory {
  /** Read once, since the parallel collector's answer drifts as it resizes its spaces. */
  private static final long LIMIT = Runtime.getRuntime().maxMemory();

  private Memory() {}

  /** Bytes that the heap may grow to. Choices rest on this, not on free memory, so runs repeat. */
  public static long limit() {
    return LIMIT;
  }

  /** Refuses a job, named as in "A mesh of 10 cells", that needs more than the heap can hold. */
  public static void require(double bytes, String job) {
    if (bytes > limit()) {
      throw InvalidInputException.of(
          "%s%s, but the Java heap is limited to %s. Make the problem smaller, or raise the limit with -Xmx (in WHITTLE_OPTS for the whittle command).",
          job,
          bytes > 1e15 ? " needs over a million GB" : " needs about " + describe(bytes),
          describe((double) limit()));
    }
  }

  public static String describe(double bytes) {
    return bytes < 1e9
        ? String.format(Locale.ROOT, "%.0f MB", Math.ceil(bytes / 1e6))
        : String.format(Locale.ROOT, "%,.1f GB", bytes / 1e9);
  }
}
