package org.whittle.study;

import java.util.List;
import java.util.Locale;
import org.whittle.core.Numbers;

/**
 * A particle's way, by the points at which it passes from cell to cell.
 *
 * @param times when it reaches each point, from 0. A particle that stalls would go on without end.
 * @param destination the tag or the well at which it ends; empty if it stalls
 */
public record Pathline(List<double[]> points, List<Double> times, Fate fate, String destination) {
  /** How a path ends. */
  public enum Fate {
    /** Through the boundary. */
    LEFT,
    /** By a well, or by a river or head inside the domain. */
    CAPTURED,
    /** In a cell that nothing leaves, as where the water stands or evaporates. */
    STALLED
  }

  /** The time at the last point. */
  public double time() {
    return times.get(times.size() - 1);
  }

  @Override
  public String toString() {
    return "a path from %s to %s in the time %s: %s%s"
        .formatted(
            Numbers.format(points.get(0)),
            Numbers.format(points.get(points.size() - 1)),
            Numbers.format(time(), 6),
            fate.name().toLowerCase(Locale.ROOT),
            destination.isEmpty() ? "" : " (" + destination + ")");
  }
}
