package org.whittle.mesh;

import static org.whittle.linalg.DenseVectors.dot;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;

/**
 * Finds the cell that holds a point, through a tree of bounding boxes. A point counts as inside if
 * rounding alone could have put it outside. On a curve or surface it may also lie off the cell by a
 * quarter of the cell's diameter, as points of the curved shape itself do.
 */
public final class PointLocator {
  private static final int LEAF = 4;
  private static final int LISTED = 5;

  /** A point's place: a cell, and the barycentric coordinates in it. */
  public static final class Location {
    private final int cell;
    private final double[] barycentric;
    private final double distance;

    private Location(int cell, double[] barycentric, double distance) {
      this.cell = cell;
      this.barycentric = barycentric;
      this.distance = distance;
    }

    public int cell() {
      return cell;
    }

    public double[] barycentric() {
      return barycentric.clone();
    }

    /** How far the point that was asked for lies from this place. */
    public double distance() {
      return distance;
    }
  }

  private final Mesh mesh;
  private final int g;

  /**
   * Cells along a Morton curve. Tree node k has the children 2k and 2k + 1, which halve its range.
   */
  private final int[] order;

  /** For each node, the box's lower and then upper corner. */
  private final double[] boxes;

  private final double rounding;

  PointLocator(Mesh mesh) {
    this.mesh = mesh;
    this.g = mesh.gdim();
    this.order = mortonOrder(mesh);
    this.boxes =
        new double
            [Math.multiplyExact(4 * Integer.highestOneBit(mesh.numCells() / LEAF + 1), 2 * g)];
    enclose(1, 0, order.length);
    this.rounding =
        16 * Math.ulp(Arrays.stream(boxes, 2 * g, 4 * g).map(Math::abs).max().orElseThrow());
  }

  /** The place of x, which must lie in the mesh. */
  public Location locate(double... x) {
    Location nearest = nearest(x);
    if (!isInside(nearest)) {
      throw new InvalidInputException("The" + outside(x));
    }
    return nearest;
  }

  /**
   * The places of points that must all lie in the mesh. A refusal counts those that do not, and
   * lists the first few under the names that {@code where} gives their indices.
   */
  public List<Location> locateAll(List<double[]> points, IntFunction<String> where) {
    List<Location> places = points.stream().map(this::nearest).toList();
    int[] lost = IntStream.range(0, places.size()).filter(i -> !isInside(places.get(i))).toArray();
    if (lost.length == 0) {
      return places;
    }
    String first =
        Arrays.stream(lost)
            .limit(LISTED)
            .mapToObj(i -> where.apply(i) + ": the" + outside(points.get(i)))
            .collect(Collectors.joining("\n  "));
    throw new InvalidInputException(
        lost.length == 1
            ? first + " Correct the point, or use a mesh that holds it."
            : lost.length
                + " of the "
                + points.size()
                + " points lie outside the mesh, which spans "
                + Numbers.format(mesh.lowerCorner())
                + " to "
                + Numbers.format(mesh.upperCorner())
                + ". Correct them, or use a mesh that holds them.\n  "
                + first
                + (lost.length > LISTED ? "\n  And " + (lost.length - LISTED) + " more." : ""));
  }

  private String outside(double[] x) {
    return " point "
        + Numbers.format(x)
        + " lies outside the mesh, "
        + Numbers.format(nearest(x).distance, 3)
        + " from its boundary.";
  }

  /** The place of x, if it lies in the mesh. */
  public Optional<Location> find(double... x) {
    return Optional.of(nearest(x)).filter(this::isInside);
  }

  /** The mesh's point that is nearest to x. */
  public Location nearest(double... x) {
    if (x.length != g || !Double.isFinite(squaredGap(1, x))) {
      throw InvalidInputException.of(
          "The point %s needs %s finite coordinates to lie in %s.", x, g, mesh);
    }
    Location holder = g == mesh.tdim() ? holder(1, 0, order.length, x) : null;
    return holder != null ? holder : search(1, 0, order.length, x, closest(order[0], x));
  }

  /** Whether {@link #nearest} lies within this distance, which is far quicker to tell. */
  public boolean isWithin(double[] x, double distance) {
    return isWithin(1, 0, order.length, x, distance);
  }

  private boolean isWithin(int node, int from, int to, double[] x, double distance) {
    if (squaredGap(node, x) > distance * distance * (1 + 1e-9)) {
      return false;
    }
    if (to - from > LEAF) {
      int middle = (from + to) >>> 1;
      return squaredGap(2 * node, x) <= squaredGap(2 * node + 1, x)
          ? isWithin(2 * node, from, middle, x, distance)
              || isWithin(2 * node + 1, middle, to, x, distance)
          : isWithin(2 * node + 1, middle, to, x, distance)
              || isWithin(2 * node, from, middle, x, distance);
    }
    for (int k = from; k < to; k++) {
      double gap = MathArrays.distance(x, mesh.point(mesh.vertex(order[k], 0)));
      if (gap < 0.999 * distance
          || (gap < 1.001 * distance + mesh.mapDegree() * mesh.cellDiameter(order[k])
              && closest(order[k], x).distance <= distance)) {
        return true;
      }
    }
    return false;
  }

  /**
   * The cells whose bounding boxes may meet that of another mesh's cell.
   *
   * @hidden
   */
  public int[] cellsNear(Mesh other, int cell) {
    double[] box = new double[2 * g];
    Arrays.fill(box, 0, g, Double.POSITIVE_INFINITY);
    Arrays.fill(box, g, 2 * g, Double.NEGATIVE_INFINITY);
    widen(box, 0, other, cell);
    IntStream.Builder found = IntStream.builder();
    collect(1, 0, order.length, box, found);
    return found.build().toArray();
  }

  private void collect(int node, int from, int to, double[] box, IntConsumer found) {
    for (int axis = 0; axis < g; axis++) {
      if (boxes[2 * g * node + axis] >= box[g + axis]
          || boxes[2 * g * node + g + axis] <= box[axis]) {
        return;
      }
    }
    if (to - from > LEAF) {
      collect(2 * node, from, (from + to) >>> 1, box, found);
      collect(2 * node + 1, (from + to) >>> 1, to, box, found);
    } else {
      Arrays.stream(order, from, to).forEach(found);
    }
  }

  private boolean isInside(Location place) {
    return place.distance <= rounding
        || place.distance <= allowance(place) * mesh.cellDiameter(place.cell);
  }

  /** Only a point above a cell, or above a seam between cells, gets a surface's allowance. */
  private double allowance(Location place) {
    if (g == mesh.tdim()) {
      return 1e-10;
    }
    Facets boundary = mesh.boundary();
    for (int i = 0; i < mesh.cellType().numFacets(); i++) {
      if (mesh.cellType().facetCoordinate(i, place.barycentric) < 1e-15
          && boundary.contains(place.cell, i)) {
        return 1e-10;
      }
    }
    return 0.25;
  }

  /** The first cell found that holds x beyond doubt. */
  private @Nullable Location holder(int node, int from, int to, double[] x) {
    if (squaredGap(node, x) > 0) {
      return null;
    }
    if (to - from > LEAF) {
      int middle = (from + to) >>> 1;
      Location found = holder(2 * node, from, middle, x);
      return found != null ? found : holder(2 * node + 1, middle, to, x);
    }
    for (int k = from; k < to; k++) {
      double[] lambda = mesh.barycentric(order[k], x);
      if (mesh.cellType().depth(lambda) > -1e-13
          && (mesh.isAffine()
              || at(order[k], lambda, x).distance
                  <= rounding + 1e-10 * mesh.cellDiameter(order[k]))) {
        return new Location(order[k], lambda, 0);
      }
    }
    return null;
  }

  private Location search(int node, int from, int to, double[] x, Location known) {
    Location best = known;
    if (squaredGap(node, x) >= best.distance * best.distance) {
      return best;
    }
    if (to - from > LEAF) {
      int middle = (from + to) >>> 1;
      return squaredGap(2 * node, x) <= squaredGap(2 * node + 1, x)
          ? search(2 * node + 1, middle, to, x, search(2 * node, from, middle, x, best))
          : search(2 * node, from, middle, x, search(2 * node + 1, middle, to, x, best));
    }
    for (int k = from; k < to; k++) {
      Location candidate = closest(order[k], x);
      best = candidate.distance < best.distance ? candidate : best;
    }
    return best;
  }

  /** The cell's point nearest to x: its foot in the cell, on a face, or on an edge. */
  private Location closest(int cell, double[] x) {
    int d = mesh.tdim();
    if (!mesh.hasStraightSimplices()) {
      return closestOnEntities(cell, x);
    }
    double[] foot = mesh.barycentric(cell, x);
    if (Arrays.stream(foot).allMatch(lambda -> lambda >= 0)) {
      return at(cell, foot, x);
    }
    Location best = onEdge(cell, 0, 1, x);
    for (int j = 2; j <= d; j++) {
      for (int i = 0; i < j; i++) {
        Location candidate = onEdge(cell, i, j, x);
        best = candidate.distance < best.distance ? candidate : best;
      }
    }
    double[][] gradients = mesh.barycentricGradients(cell);
    for (int face = 0; d == 3 && face <= d; face++) {
      double[] normal = gradients[face];
      double shift = foot[face] / dot(normal, normal);
      double[] lambda = new double[d + 1];
      Arrays.setAll(lambda, i -> foot[i] - shift * dot(gradients[i], normal));
      lambda[face] = 0;
      Location candidate = at(cell, lambda, x);
      if (candidate.distance < best.distance && Arrays.stream(lambda).allMatch(l -> l >= 0)) {
        best = candidate;
      }
    }
    return best;
  }

  private Location closestOnEntities(int cell, double[] x) {
    CellType type = mesh.cellType();
    Location best = at(cell, type.vertex(0), x);
    for (int dim = 0; dim <= mesh.tdim(); dim++) {
      for (int[] entity : type.entities(dim)) {
        double[] foot = CellGeometry.foot(mesh, cell, entity, dim, x);
        Location candidate =
            type.entityType(dim).depth(foot) >= 0
                ? at(cell, type.fromEntity(entity, foot), x)
                : best;
        best = candidate.distance < best.distance ? candidate : best;
      }
    }
    return best;
  }

  private Location onEdge(int cell, int i, int j, double[] x) {
    double along = 0;
    for (int axis = 0; axis < g; axis++) {
      double start = mesh.coordinate(mesh.vertex(cell, i), axis);
      along += (x[axis] - start) * (mesh.coordinate(mesh.vertex(cell, j), axis) - start);
    }
    double[] lambda = new double[mesh.tdim() + 1];
    lambda[j] =
        Math.max(
            0,
            Math.min(
                1,
                along
                    / CellGeometry.squaredDistance(
                        mesh, mesh.vertex(cell, i), mesh.vertex(cell, j))));
    lambda[i] = 1 - lambda[j];
    return at(cell, lambda, x);
  }

  private Location at(int cell, double[] lambda, double[] x) {
    if (!mesh.hasStraightSimplices()) {
      return new Location(cell, lambda, MathArrays.distance(x, mesh.point(cell, lambda)));
    }
    double[] gap = new double[g];
    for (int i = 0; i < lambda.length; i++) {
      for (int axis = 0; axis < g; axis++) {
        gap[axis] += lambda[i] * (mesh.coordinate(mesh.vertex(cell, i), axis) - x[axis]);
      }
    }
    return new Location(cell, lambda, Math.sqrt(dot(gap, gap)));
  }

  private double squaredGap(int node, double[] x) {
    double sum = 0;
    for (int axis = 0; axis < g; axis++) {
      double gap =
          Math.max(
              0,
              Math.max(
                  boxes[2 * g * node + axis] - x[axis], x[axis] - boxes[2 * g * node + g + axis]));
      sum += gap * gap;
    }
    return sum;
  }

  private void enclose(int node, int from, int to) {
    int at = 2 * g * node;
    if (to - from > LEAF) {
      enclose(2 * node, from, (from + to) >>> 1);
      enclose(2 * node + 1, (from + to) >>> 1, to);
      for (int axis = 0; axis < g; axis++) {
        boxes[at + axis] = Math.min(boxes[2 * at + axis], boxes[2 * at + 2 * g + axis]);
        boxes[at + g + axis] = Math.max(boxes[2 * at + g + axis], boxes[2 * at + 3 * g + axis]);
      }
    } else {
      Arrays.fill(boxes, at, at + g, Double.POSITIVE_INFINITY);
      Arrays.fill(boxes, at + g, at + 2 * g, Double.NEGATIVE_INFINITY);
      for (int k = from; k < to; k++) {
        widen(boxes, at, mesh, order[k]);
      }
    }
  }

  /**
   * Lets a box hold a cell. A curved one strays from its straight one by at most the Lebesgue
   * constant times what its nodes do.
   */
  private void widen(double[] box, int at, Mesh of, int cell) {
    CellType type = of.cellType();
    for (int axis = 0; axis < g; axis++) {
      double bulge = 0;
      if (of.mapDegree() > 1) {
        FiniteElement map = type.lagrange(of.mapDegree());
        for (int j = 0; j < map.size(); j++) {
          double[] weights = type.vertexWeights(map.node(j));
          double miss = of.mapCoordinate(cell, j, axis);
          for (int i = 0; i < weights.length; i++) {
            miss -= weights[i] * of.coordinate(of.vertex(cell, i), axis);
          }
          bulge = Math.max(bulge, Math.abs(miss) * Math.pow(1.7, of.mapDegree()));
        }
      }
      for (int i = 0; i < type.numVertices(); i++) {
        double x = of.coordinate(of.vertex(cell, i), axis);
        box[at + axis] = Math.min(box[at + axis], x - bulge);
        box[at + g + axis] = Math.max(box[at + g + axis], x + bulge);
      }
    }
  }

  /** The cells, sorted by the interleaved bits of their midpoints. */
  private static int[] mortonOrder(Mesh mesh) {
    int g = mesh.gdim();
    double[] lower = mesh.lowerCorner();
    double[] upper = mesh.upperCorner();
    double extent =
        IntStream.range(0, g).mapToDouble(axis -> upper[axis] - lower[axis]).max().orElseThrow();
    int indexBits = 32 - Integer.numberOfLeadingZeros(mesh.numCells());
    int bits = (63 - indexBits) / g;
    long[] keys = new long[mesh.numCells()];
    for (int cell = 0; cell < keys.length; cell++) {
      double[] x = mesh.cellMidpoint(cell);
      long key = 0;
      for (int axis = 0; axis < g; axis++) {
        long position = (long) ((x[axis] - lower[axis]) / extent * ((1L << bits) - 1));
        for (int bit = 0; bit < bits; bit++) {
          key |= (position >> bit & 1) << (bit * g + axis);
        }
      }
      keys[cell] = key << indexBits | cell;
    }
    Arrays.sort(keys);
    return Arrays.stream(keys).mapToInt(key -> (int) (key & ((1L << indexBits) - 1))).toArray();
  }
}
