package org.whittle.linalg;

import org.whittle.core.InvalidInputException;

/** A solver cannot work with the matrix that it was given. */
public final class UnsuitableMatrixException extends InvalidInputException {
  private static final long serialVersionUID = 1;

  /** What is wrong with the matrix. */
  public enum Reason {
    SINGULAR,
    INDEFINITE,
    NOT_SYMMETRIC,
    NOT_FINITE
  }

  private final Reason reason;

  public UnsuitableMatrixException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  /** The same fault in the caller's words. */
  public UnsuitableMatrixException explained(String message) {
    UnsuitableMatrixException explained = new UnsuitableMatrixException(reason, message);
    explained.initCause(this);
    return explained;
  }

  public Reason reason() {
    return reason;
  }
}
