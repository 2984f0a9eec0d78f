package org.whittle.mesh;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Equality of coordinates up to rounding. Two numbers do not tell what is small, so while a region
 * tests a cell or facet, its mesh sets the scale.
 *
 * @hidden
 */
public final class Nearness {
  private static final double ROUNDING = 1e-12;

  /** The share of a cell's height that always sets two coordinates apart. */
  private static final double APART = 1e-3;

  private static final ThreadLocal<@Nullable Nearness> CURRENT = new ThreadLocal<>();

  private final Mesh mesh;
  private final double unit;
  private int cell;

  private Nearness(Mesh mesh) {
    this.mesh = mesh;
    double reach = Math.max(largest(mesh.lowerCorner()), largest(mesh.upperCorner()));
    // A small mesh may have been moved from coordinates near 1, and have their rounding.
    unit = Math.max(reach, Math.min(1, 1000 * reach));
  }

  public static boolean near(double a, double b) {
    Nearness scale = CURRENT.get();
    double gap = Math.abs(a - b);
    double size = Math.max(Math.abs(a), Math.abs(b));
    if (!Double.isFinite(gap)) {
      return a == b;
    }
    if (scale == null) {
      return gap <= ROUNDING * Math.max(1, size);
    }
    return gap <= 8 * Math.ulp(size)
        || (gap <= ROUNDING * Math.max(scale.unit, size) && gap <= APART * scale.height());
  }

  /** Those of 0 to count - 1 that pass the test, each at the scale of its cell. */
  static int[] select(Mesh mesh, int count, IntUnaryOperator cellOf, IntPredicate test) {
    Nearness outer = CURRENT.get();
    Nearness scale = new Nearness(mesh);
    CURRENT.set(scale);
    try {
      return IntStream.range(0, count)
          .filter(
              k -> {
                scale.cell = cellOf.applyAsInt(k);
                return test.test(k);
              })
          .toArray();
    } finally {
      CURRENT.set(outer);
    }
  }

  /** The cell's least height, to within a factor of 2. */
  private double height() {
    return 1
        / Arrays.stream(mesh.barycentricGradients(cell))
            .mapToDouble(Nearness::largest)
            .max()
            .orElseThrow();
  }

  private static double largest(double[] vector) {
    return Arrays.stream(vector).map(Math::abs).max().orElseThrow();
  }
}
