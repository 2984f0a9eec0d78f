package org.whittle.io.internal.cells;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.whittle.io.internal.bytes.Doubles;
import org.whittle.io.internal.bytes.Ints;

/**
 * Cuts cells into simplices.
 *
 * <p>A solid becomes the cone from its lowest-numbered vertex over the faces that do not hold it,
 * and each face a fan from its own lowest-numbered vertex. A face is thus cut alike from both sides
 * and as a tagged cell. A solid too distorted for that gets a new vertex at its centre as the apex.
 * Polygons that are the mesh's cells need not be convex, and lose one ear at a time.
 */
final class Splitter {
  private static final int MAX_POLYGON = 1000;

  /** The least part of a solid's volume that each of its tetrahedra must have. */
  private static final double LEAST_SHARE = 1e-6;

  /** Each solid's faces, all turning the same way when seen from outside. */
  private static final Map<Shape, int[][]> FACES =
      Map.of(
          Shape.PYRAMID, new int[][] {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
          Shape.WEDGE, new int[][] {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
          Shape.HEXAHEDRON,
              new int[][] {
                {0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}
              });

  private final Doubles xyz;
  private final int tdim;
  private final Map<List<Integer>, Integer> centres = new HashMap<>();

  /** Three coordinates for each vertex, to which new vertices are added. */
  Splitter(Doubles xyz, int tdim) {
    this.xyz = xyz;
    this.tdim = tdim;
  }

  /**
   * Appends the simplices' vertices. Returns false if they overlap, because the cell is twisted.
   */
  boolean split(Shape shape, int[] corners, Ints out) {
    if (shape.isSimplex()) {
      out.addAll(corners);
      return true;
    } else if (shape.dim == 3) {
      return solid(Objects.requireNonNull(FACES.get(shape)), corners, out);
    } else if (tdim == 2) {
      return clipEars(ring(corners), out);
    }
    fan(ring(corners), out);
    return true;
  }

  private boolean solid(int[][] faces, int[] corners, Ints out) {
    int[] sorted = corners.clone();
    Arrays.sort(sorted);
    return cone(faces, corners, sorted[0], out) || cone(faces, corners, centre(sorted), out);
  }

  /** Appends the cone, unless some of its tetrahedra are flat or turned inside out. */
  private boolean cone(int[][] faces, int[] corners, int apex, Ints out) {
    Ints bases = new Ints();
    for (int[] face : faces) {
      int[] vertices = new int[face.length];
      Arrays.setAll(vertices, i -> corners[face[i]]);
      int[] ring = ring(vertices);
      if (ring.length > 0 && ring[0] != apex) {
        fan(ring, bases);
      }
    }
    double[] volumes = new double[bases.size() / 3];
    double total = 0;
    for (int t = 0; t < volumes.length; t++) {
      volumes[t] =
          dot(
              normal(bases.get(3 * t), bases.get(3 * t + 1), bases.get(3 * t + 2)),
              edge(apex, bases.get(3 * t)));
      total += volumes[t];
    }
    for (double volume : volumes) {
      if (!(volume / total > LEAST_SHARE)) {
        return false;
      }
    }
    for (int k = 0; k < bases.size(); k += 3) {
      out.addAll(apex, bases.get(k), bases.get(k + 1), bases.get(k + 2));
    }
    return true;
  }

  /** The vertex at the mean of the corners, added once even if the file repeats the cell. */
  private int centre(int[] corners) {
    return centres.computeIfAbsent(
        Arrays.stream(corners).boxed().toList(),
        key -> {
          for (int axis = 0; axis < 3; axis++) {
            double sum = 0;
            for (int corner : corners) {
              sum += xyz.get(3 * corner + axis);
            }
            xyz.add(sum / corners.length);
          }
          return xyz.size() / 3 - 1;
        });
  }

  private static void fan(int[] ring, Ints out) {
    for (int i = 2; i < ring.length; i++) {
      out.addAll(ring[0], ring[i - 1], ring[i]);
    }
  }

  /** The polygon from its lowest vertex on, without the repeats of a collapsed edge. */
  private static int[] ring(int[] polygon) {
    int n = polygon.length;
    int lowest = 0;
    for (int i = 1; i < n; i++) {
      lowest = polygon[i] < polygon[lowest] ? i : lowest;
    }
    int[] ring = new int[n];
    int size = 0;
    for (int i = lowest; i < lowest + n; i++) {
      if (polygon[i % n] != polygon[(i + 1) % n]) {
        ring[size++] = polygon[i % n];
      }
    }
    return Arrays.copyOf(ring, size);
  }

  private boolean clipEars(int[] ring, Ints out) {
    double[] up = new double[3];
    for (int i = 2; i < ring.length; i++) {
      double[] part = normal(ring[0], ring[i - 1], ring[i]);
      Arrays.setAll(up, axis -> up[axis] + part[axis]);
    }
    int n = ring.length;
    int misses = n > MAX_POLYGON ? n : 0;
    for (int i = 1; n > 3 && misses < n; i %= n) {
      if (isEar(ring, n, i, up)) {
        out.addAll(ring[(i + n - 1) % n], ring[i], ring[(i + 1) % n]);
        System.arraycopy(ring, i + 1, ring, i, --n - i);
        misses = 0;
      } else {
        i++;
        misses++;
      }
    }
    fan(Arrays.copyOf(ring, n), out);
    return n < 3 || (n == 3 && dot(normal(ring[0], ring[1], ring[2]), up) >= 0);
  }

  /** Whether the ring turns left at i, and no other vertex lies in or on that corner's triangle. */
  private boolean isEar(int[] ring, int n, int i, double[] up) {
    int a = ring[(i + n - 1) % n];
    int b = ring[i];
    int c = ring[(i + 1) % n];
    double flat = 1e-9 * dot(up, up);
    boolean ear = dot(normal(a, b, c), up) > flat;
    for (int k = 2; ear && k < n - 1; k++) {
      int p = ring[(i + k) % n];
      ear =
          dot(normal(a, b, p), up) < -flat
              || dot(normal(b, c, p), up) < -flat
              || dot(normal(c, a, p), up) < -flat;
    }
    return ear;
  }

  private double[] edge(int from, int to) {
    return new double[] {
      xyz.get(3 * to) - xyz.get(3 * from),
      xyz.get(3 * to + 1) - xyz.get(3 * from + 1),
      xyz.get(3 * to + 2) - xyz.get(3 * from + 2)
    };
  }

  private double[] normal(int a, int b, int c) {
    double[] u = edge(a, b);
    double[] v = edge(a, c);
    return new double[] {
      u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]
    };
  }

  private static double dot(double[] u, double[] v) {
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  }
}
