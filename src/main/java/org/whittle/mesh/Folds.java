package org.whittle.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.element.CellType;

/**
 * Finds where a mesh folds over: inside a cell, whose Jacobian then changes sign, or between two
 * cells that lie on the same side of their common facet. A cell may be listed in either
 * orientation.
 */
final class Folds {
  /** A Jacobian may vanish at a corner, as in a quarter-point cell, and rounding is no fold. */
  private static final double ROUNDING = 1e-9;

  private final Mesh mesh;
  private final CellType type;
  private final int steps;
  private final double[][] samples;

  private final MapSlopes slopes;

  /**
   * The centroid is the first sample. The others fix the determinant, unless its degree is high.
   */
  Folds(Mesh mesh) {
    this.mesh = mesh;
    type = mesh.cellType();
    int d = type.dim();
    int degree = type.isSimplex() ? d * (mesh.mapDegree() - 1) : d * mesh.mapDegree() - 1;
    steps = Math.max(1, Math.min(degree, d == 3 ? 8 : 20));
    samples =
        Stream.concat(
                Stream.of(type.centroid()),
                IntStream.range(0, (int) Math.pow(steps + 1, d))
                    .mapToObj(this::gridPoint)
                    .filter(point -> degree > 0 && type.depth(point) > -1e-12))
            .toArray(double[][]::new);
    slopes = new MapSlopes(mesh, samples);
  }

  private double[] gridPoint(int index) {
    double[] reference = new double[type.dim()];
    for (int k = 0, rest = index; k < reference.length; k++, rest /= steps + 1) {
      reference[k] = (double) (rest % (steps + 1)) / steps;
    }
    return CellType.point(reference);
  }

  /** A point at which a cell is turned the other way than at its centroid, if there is one. */
  Optional<double[]> within(int cell) {
    double[][] offsets = slopes.offsets(cell);
    double[] up = orientation(slopes.tangents(offsets, 0));
    for (int q = 1; q < samples.length && CellGeometry.dot(up, up) == 0; q++) {
      up = orientation(slopes.tangents(offsets, q));
    }
    int lowest = 0;
    double least = Double.POSITIVE_INFINITY;
    double most = 0;
    for (int q = 0; q < samples.length; q++) {
      double value = CellGeometry.dot(up, orientation(slopes.tangents(offsets, q)));
      lowest = value < least ? q : lowest;
      least = Math.min(least, value);
      most = Math.max(most, value);
    }
    // Between the samples it can dip further, so search on while a step could reach zero.
    double[] point = samples[lowest];
    double reach = steps == 1 ? 0 : 0.5 * (most - least);
    for (double step = 0.5 / steps; least >= -ROUNDING * most && least < reach && step > 1e-4; ) {
      double[] from = point;
      for (int move = 0; move < 2 * from.length * from.length; move++) {
        int gain = move / 2 % from.length;
        int loss = move / 2 / from.length;
        double[] trial = from.clone();
        trial[gain] += move % 2 == 0 ? step : -step;
        trial[loss] -= move % 2 == 0 ? step : -step;
        if (gain > loss && (loss == 0 || type.isSimplex()) && type.depth(trial) > -1e-12) {
          double value =
              CellGeometry.dot(up, orientation(CellGeometry.tangents(mesh, cell, trial)));
          point = value < least ? trial : point;
          least = Math.min(least, value);
        }
      }
      if (Arrays.equals(point, from)) {
        step /= 2;
        reach /= 2;
      }
    }
    return least >= -ROUNDING * most ? Optional.empty() : Optional.of(mesh.point(cell, point));
  }

  /** The Jacobian's determinant at a cell's centroid. */
  double determinant(int cell) {
    return CellGeometry.determinant(slopes.tangents(slopes.offsets(cell), 0), mesh.gdim());
  }

  /**
   * A cell that overlaps a neighbour, and that neighbour, or else nothing. It is the one that
   * overlaps most others, and of those the smallest.
   */
  int[] overlap() {
    int d = type.dim();
    Entities facets = mesh.entities(d - 1);
    int[] holders = new int[2 * facets.count()];
    Map<Integer, List<Integer>> overlapped = new TreeMap<>();
    double[][] corners = new double[type.numVertices()][];
    Arrays.setAll(corners, type::vertex);
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      double sign = Math.signum(determinant(cell));
      for (int local = 0; local < type.numFacets(); local++) {
        int facet = facets.ofCell(cell, local);
        // In the reference cell, the ways from the centroid to the facet's own first vertices.
        double[][] ways = new double[d][3];
        for (int i = 0; i < d; i++) {
          int corner = 0;
          while (mesh.vertex(cell, corner) != facets.vertex(facet, i)) {
            corner++;
          }
          for (int k = 0; k < d; k++) {
            ways[i][k] = corners[corner][k + 1] - samples[0][k + 1];
          }
        }
        int side = 2 * facet + (sign * CellGeometry.determinant(ways, d) > 0 ? 1 : 0);
        if (holders[side] > 0) {
          overlapped.computeIfAbsent(cell, unused -> new ArrayList<>()).add(holders[side] - 1);
          overlapped.computeIfAbsent(holders[side] - 1, unused -> new ArrayList<>()).add(cell);
        }
        holders[side] = cell + 1;
      }
    }
    return overlapped.entrySet().stream()
        .min(
            Comparator.<Map.Entry<Integer, List<Integer>>>comparingInt(e -> -e.getValue().size())
                .thenComparingDouble(e -> Math.abs(determinant(e.getKey()))))
        .map(e -> new int[] {e.getKey(), e.getValue().get(0)})
        .orElse(new int[0]);
  }

  /** A curve's tangent, a surface's normal or a solid's determinant, as a vector. */
  private static double[] orientation(double[][] tangents) {
    return switch (tangents.length) {
      case 1 -> tangents[0];
      case 2 -> CellGeometry.cross(tangents[0], tangents[1]);
      default -> new double[] {CellGeometry.determinant(tangents, 3), 0, 0};
    };
  }
}
