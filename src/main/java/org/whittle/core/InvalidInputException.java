package org.whittle.core;

import org.jspecify.annotations.Nullable;

/** The caller's mistake. The message gives the value, the rule and the way out. */
public class InvalidInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public InvalidInputException(String message) {
    super(message);
  }

  public InvalidInputException(String message, Throwable cause) {
    super(message, cause);
  }

  /** With a message in which each %s stands for one of the values. */
  @SuppressWarnings("AnnotateFormatMethod")
  public static InvalidInputException of(String message, @Nullable Object... values) {
    return new InvalidInputException(Numbers.fill(message, values));
  }
}
