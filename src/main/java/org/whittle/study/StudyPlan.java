package org.whittle.study;

import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Mesh;

/**
 * The levels of a convergence study. Level l is the study's mesh refined l times.
 *
 * @param first the coarsest level measured
 * @param last the finest level measured
 * @param reference the level that stands in for the exact solution
 * @param fitFirst the coarsest level in the fit of the rates
 * @param fitLast the finest level in that fit
 */
public record StudyPlan(int first, int last, int reference, int fitFirst, int fitLast)
    implements Serializable {
  /**
   * The nodes that a default reference may have, by dimension: a study then takes about a minute.
   */
  private static final double[] NODE_BUDGET = {4200, 70_000, 60_000};

  public StudyPlan {
    if (first < 0 || last <= first) {
      throw InvalidInputException.of(
          "The levels are %s..%s, but a rate needs two or more, from 0 up, as in 1..4.",
          first, last);
    }
    if (reference <= last) {
      throw InvalidInputException.of(
          "The reference level is %s, but must lie above the last level, %s.", reference, last);
    }
    if (fitFirst < first || fitLast > last || fitLast <= fitFirst) {
      throw InvalidInputException.of(
          "The fit is over the levels %s..%s, but needs two or more of the measured ones, %s..%s.",
          fitFirst, fitLast, first, last);
    }
  }

  /** Fills in what was not given, to suit the mesh's size and the highest degree. */
  static StudyPlan complete(
      Mesh mesh, int degree, List<Integer> levels, OptionalInt reference, List<Integer> fit) {
    int first =
        levels.isEmpty()
            ? Math.min(firstWithInterior(mesh), fit.isEmpty() ? Integer.MAX_VALUE : fit.get(0))
            : levels.get(0);
    int finest =
        !levels.isEmpty()
            ? levels.get(1) + 1
            : Math.max(fit.isEmpty() ? 0 : fit.get(1) + 1, affordable(mesh, degree, first + 2));
    int top = reference.orElse(finest);
    int last = levels.isEmpty() ? top - 1 : levels.get(1);
    // The level next to the reference is the most biased, so the fit leaves it out if it can.
    int fitLast =
        !fit.isEmpty() ? fit.get(1) : last == top - 1 && last - 1 > first ? last - 1 : last;
    return new StudyPlan(
        first, last, top, fit.isEmpty() ? Math.max(first, fitLast - 3) : fit.get(0), fitLast);
  }

  /**
   * Roughly the nodes of a Lagrange space on a level.
   *
   * @hidden
   */
  public static double nodes(Mesh mesh, int degree, int level) {
    int d = mesh.tdim();
    return mesh.numCells() * Math.pow(Math.scalb((double) degree, level), d) / (d == 3 ? 6 : d);
  }

  static boolean isAffordable(Mesh mesh, int degree, int level) {
    return nodes(mesh, degree, level) <= NODE_BUDGET[mesh.tdim() - 1];
  }

  private static int affordable(Mesh mesh, int degree, int atLeast) {
    int level = atLeast;
    while (isAffordable(mesh, mesh.tdim() == 1 ? 2 : degree, level + 1)) {
      level++;
    }
    return level;
  }

  /** A mesh with no interior vertex, such as one interval, gives nothing to measure. */
  private static int firstWithInterior(Mesh mesh) {
    Facets boundary = mesh.boundary();
    BitSet outer = new BitSet();
    int[][] corners = mesh.cellType().entities(mesh.tdim() - 1);
    for (int f = 0; f < boundary.count(); f++) {
      for (int corner : corners[boundary.local(f)]) {
        outer.set(mesh.vertex(boundary.cell(f), corner));
      }
    }
    return outer.cardinality() == mesh.numVertices() && mesh.numCells() < 20 ? 1 : 0;
  }

  public int levels() {
    return last - first + 1;
  }
}
