package org.whittle.core;

/** A computation on valid input failed: it overflowed, or an iteration did not converge. */
public class ComputationException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ComputationException(String message) {
    super(message);
  }

  public ComputationException(String message, Throwable cause) {
    super(message, cause);
  }
}
