package org.whittle.cli;

import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.util.Objects;
import org.whittle.cli.internal.script.Script;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;

/**
 * Prints a failure without a stack trace, unless it is a fault of Whittle's own, and gives its exit
 * status.
 */
final class Failures {
  private Failures() {}

  static int report(Throwable failure, PrintStream err) {
    if (failure instanceof Script.Failure script) {
      Throwable cause = Objects.requireNonNull(script.getCause());
      int status = 1;
      if (isExplained(cause)) {
        status = report(cause, err);
      } else {
        err.println("whittle: the script threw " + cause);
      }
      script.frames().forEach(frame -> err.println("  at " + frame));
      return status;
    }
    if (failure instanceof OutOfMemoryError) {
      err.println(
          "whittle: the Java heap of "
              + Memory.describe((double) Memory.limit())
              + " is full. Make the problem smaller, use fewer --threads, or raise the limit with -Xmx in WHITTLE_OPTS.");
    } else if (isExplained(failure)) {
      err.println("whittle: " + failure.getMessage());
    } else {
      err.println("whittle: an internal error occurred. Please report it with these lines.");
      failure.printStackTrace(err);
    }
    return failure instanceof InvalidInputException
            || failure instanceof InvalidPathException
            || failure instanceof OutOfMemoryError
        ? 2
        : 1;
  }

  private static boolean isExplained(Throwable failure) {
    return failure instanceof InvalidInputException
        || failure instanceof ComputationException
        || failure instanceof UncheckedIOException
        || failure instanceof InvalidPathException
        || failure instanceof OutOfMemoryError;
  }
}
