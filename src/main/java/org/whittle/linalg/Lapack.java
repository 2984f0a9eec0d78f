package org.whittle.linalg;

import com.github.fommil.netlib.LAPACK;
import java.util.List;

/** Makes netlib, the LAPACK and BLAS under MTJ, quiet and safe for threads. */
public final class Lapack {
  private static final String NETLIB = "com.github.fommil.netlib.";

  static {
    for (String library : List.of("BLAS", "LAPACK", "ARPACK")) {
      System.getProperties().putIfAbsent(NETLIB + library, NETLIB + "F2j" + library);
    }
    // These find the machine's constants at their first call, and go wrong if two threads make it.
    LAPACK.getInstance().dlamch("E");
    LAPACK.getInstance().slamch("E");
  }

  private Lapack() {}

  /**
   * Selects netlib's pure Java classes, unless its system properties name others, and initialises
   * them on one thread. Call it before any of MTJ's dense algebra; later calls cost nothing.
   */
  public static void prepare() {}
}
