package org.whittle.core;

import org.jspecify.annotations.Nullable;

/** A computation on valid input failed: it overflowed, or an iteration did not converge. */
public class ComputationException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ComputationException(String message) {
    super(message);
  }

  public ComputationException(String message, Throwable cause) {
    super(message, cause);
  }

  /** With a message in which each %s stands for one of the values. */
  @SuppressWarnings("AnnotateFormatMethod")
  public static ComputationException of(String message, @Nullable Object... values) {
    return new ComputationException(Numbers.fill(message, values));
  }
}
