package org.whittle.field.internal.circulant;

import java.util.Arrays;
import java.util.function.IntFunction;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * The coarsest grid, with equal steps along each axis, that has all of a space's nodes among its
 * points. They are numbered along x first. The mesh need not fill it.
 */
public final class Lattice {
  /** The degrees of freedom at each point, as linked lists that end in -1. */
  @SuppressWarnings("ArrayRecordComponent")
  record Places(int[] pointOf, int[] first, int[] next) {}

  /** A grid with more points than this for each node is taken for chance. */
  private static final int SPARSEST = 256;

  final int[] counts;
  final double[] steps;
  final double[] origin;

  /** How far from a point its node may lie, as after a file has rounded it. */
  private final double[] slack;

  final Places own;

  private Lattice(FunctionSpace space) {
    Mesh mesh = space.mesh();
    if (!space.shape().isEmpty()) {
      throw new InvalidInputException("Random fields are scalar, but the space is " + space + ".");
    }
    if (!space.periodicAxes().isEmpty()) {
      throw new InvalidInputException(
          "Circulant embedding draws a field that is not periodic, so it does not fit "
              + space
              + ". Use the default method.");
    }
    if (mesh.tdim() < mesh.gdim()) {
      throw refusal(space, "it is a curve or a surface");
    }
    double[][] nodes = space.dofCoordinates();
    counts = new int[mesh.gdim()];
    steps = new double[counts.length];
    origin = new double[counts.length];
    slack = new double[counts.length];
    double size = 1;
    for (int axis = 0; axis < counts.length; axis++) {
      size *= measure(nodes, axis, mesh.cellDiameter(0) / Math.max(1, space.degree()));
      if (steps[axis] < 50 * slack[axis]
          || size > Math.min(1e9, SPARSEST * (double) nodes.length)) {
        throw uneven(space, axis);
      }
    }
    own = places(nodes, axis -> uneven(space, axis));
  }

  /** Refuses a space whose nodes lie on no such grid. */
  public static Lattice of(FunctionSpace space) {
    return space.memo().get(Lattice.class, () -> new Lattice(space));
  }

  /** Where the nodes of a coarser space lie. */
  Places places(FunctionSpace coarser) {
    return places(
        coarser.dofCoordinates(),
        axis ->
            InvalidInputException.of(
                "The nodes of %s are not among those of the circulant field that was drawn first from this noise, so the two cannot be coupled. Draw the finest field first, and keep to one degree.",
                coarser));
  }

  int size() {
    return Arrays.stream(counts).reduce(1, (a, b) -> a * b);
  }

  /** Takes the smallest gap between the nodes along an axis as the step, and counts the points. */
  private double measure(double[][] nodes, int axis, double spacing) {
    double[] sorted = new double[nodes.length];
    for (int i = 0; i < sorted.length; i++) {
      sorted[i] = nodes[i][axis];
    }
    Arrays.sort(sorted);
    double extent = sorted[sorted.length - 1] - sorted[0];
    origin[axis] = sorted[0];
    slack[axis] = Math.min(1e-4 * spacing, 1e-6 * extent);
    double gap = extent;
    for (int i = 1; i < sorted.length; i++) {
      if (sorted[i] - sorted[i - 1] > slack[axis]) {
        gap = Math.min(gap, sorted[i] - sorted[i - 1]);
      }
    }
    double cells = extent == 0 ? 0 : Math.rint(extent / gap);
    steps[axis] = extent == 0 ? spacing : extent / cells;
    counts[axis] = (int) (cells + 1);
    return cells + 1;
  }

  private Places places(double[][] nodes, IntFunction<InvalidInputException> fault) {
    Places places = new Places(new int[nodes.length], new int[size()], new int[nodes.length]);
    Arrays.fill(places.first, -1);
    for (int dof = 0; dof < nodes.length; dof++) {
      int point = 0;
      for (int axis = counts.length - 1; axis >= 0; axis--) {
        double offset = nodes[dof][axis] - origin[axis];
        int index = (int) Math.rint(offset / steps[axis]);
        if (index < 0
            || index >= counts[axis]
            || Math.abs(offset - index * steps[axis]) > slack[axis]) {
          throw fault.apply(axis);
        }
        point = point * counts[axis] + index;
      }
      places.pointOf[dof] = point;
      places.next[dof] = places.first[point];
      places.first[point] = dof;
    }
    return places;
  }

  private static InvalidInputException uneven(FunctionSpace space, int axis) {
    return refusal(space, "its nodes are not evenly spaced along " + "xyz".charAt(axis));
  }

  private static InvalidInputException refusal(FunctionSpace space, String reason) {
    return InvalidInputException.of(
        "Circulant embedding needs a uniform grid along the axes, such as square:N, but the space is %s: %s. The default method takes any mesh.",
        space, reason);
  }
}
