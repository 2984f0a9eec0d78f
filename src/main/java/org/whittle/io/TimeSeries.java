package org.whittle.io;

import java.nio.file.Path;
import java.util.Map;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.io.internal.SeriesWriter;

/**
 * Functions at a sequence of times, in a .pvd or .xdmf file that ParaView plays. The steps' numbers
 * go to a folder beside it: heat_pvd for heat.pvd. The series is complete on disk after each step,
 * so there is nothing to close, and a run that is cut off keeps the steps that it finished.
 */
public final class TimeSeries {
  private final Path path;
  private final SeriesWriter writer;
  private double latest = Double.NEGATIVE_INFINITY;

  private TimeSeries(Path path) {
    this.path = path;
    writer = new SeriesWriter(path);
  }

  /** An empty series. Its first step replaces an earlier series at the path. */
  public static TimeSeries at(Path path) {
    return new TimeSeries(path);
  }

  /** Adds a step with one function, named "u". */
  public void write(double time, FeFunction function) {
    write(time, Map.of("u", function));
  }

  /**
   * Adds a step, later than the last, with functions on one mesh. The mesh may change between
   * steps.
   */
  public synchronized void write(double time, Map<String, FeFunction> functions) {
    if (Numbers.requireFinite("The time of a step", time) <= latest) {
      throw InvalidInputException.of(
          "The times of %s must increase, but %s follows %s. Write all functions of one time together, as a Map.",
          path, time, latest);
    }
    writer.add(time, functions);
    latest = time;
  }

  @Override
  public synchronized String toString() {
    return "the time series %s, with %s steps".formatted(path, writer.steps());
  }
}
