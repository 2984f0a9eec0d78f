package org.whittle.core;

import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Things that a user should know but that stop nothing. Each goes to standard error once. */
public final class Notices {
  private Notices() {}

  public static void say(String notice) {
    Context.current().notices().accept(notice);
  }

  /** Runs the action, sending its notices to the listener, which any thread may call. */
  public static <T> T redirect(Consumer<String> listener, Supplier<T> action) {
    return new Context(Context.current().threads(), listener).call(action);
  }

  /** Says a text in which each %s stands for one of the values. */
  public static void say(String text, @Nullable Object... values) {
    say(Numbers.fill(text, values));
  }
}
