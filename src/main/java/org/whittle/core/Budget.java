package org.whittle.core;

/** How the heap is shared out. Each share is a limit for one use; a job seldom fills them all. */
public enum Budget {
  /** What one solve needs at once. The rest is for the mesh, the matrices and the vectors. */
  SOLVER(0.6),
  /** Factors that are kept for the next samples. */
  KEPT(0.4),
  /** The samples under way, with their work arrays, or the columns of a dense matrix. */
  WORK(0.25),
  /** What is computed ahead, and could be computed again. */
  AHEAD(0.0625);

  private final double share;

  Budget(double share) {
    this.share = share;
  }

  public long bytes() {
    return (long) (share * (double) Memory.limit());
  }

  /** How many things of this size fit. */
  public long count(double bytesEach) {
    return (long) ((double) bytes() / bytesEach);
  }

  /** The solver's share where the rest of the job is known to take this much. */
  public static long beside(double bytes) {
    return (long) (0.7 * ((double) Memory.limit() - bytes));
  }
}
