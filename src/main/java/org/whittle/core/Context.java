package org.whittle.core;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The settings that a thread hands on to the workers that it starts. */
record Context(int threads, Consumer<String> notices) {
  private static final int REMEMBERED = 1000;
  private static final Set<String> SAID = new LinkedHashSet<>();

  private static final ThreadLocal<Context> CURRENT =
      ThreadLocal.withInitial(
          () ->
              new Context(
                  Math.max(
                      1,
                      Integer.getInteger(
                          "whittle.threads", Runtime.getRuntime().availableProcessors())),
                  Context::printOnce));

  static Context current() {
    return CURRENT.get();
  }

  <T> T call(Supplier<T> action) {
    Context outer = CURRENT.get();
    CURRENT.set(this);
    try {
      return action.get();
    } finally {
      CURRENT.set(outer);
    }
  }

  private static synchronized void printOnce(String notice) {
    if (SAID.add(notice)) {
      System.err.println("whittle: " + notice);
    }
    if (SAID.size() > REMEMBERED) {
      SAID.remove(SAID.iterator().next());
    }
  }
}
