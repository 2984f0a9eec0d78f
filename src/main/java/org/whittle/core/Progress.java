package org.whittle.core;

/** Hears how far a long computation has come. Calls come from any thread, one at a time. */
@FunctionalInterface
public interface Progress {
  Progress NONE = (task, done, total) -> {};

  void update(String task, long done, long total);
}
