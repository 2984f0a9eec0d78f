package org.whittle.solve.internal;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.core.Parallel;
import org.whittle.element.CellType;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Evaluator;
import org.whittle.form.Expr;
import org.whittle.form.Scalar;
import org.whittle.mesh.Mesh;

/**
 * Finds the largest value of a scalar: on a lattice in every cell, and then by a pattern search in
 * the highest cells.
 */
public final class Maximum {
  /** By dimension, the fewest and the most divisions of an edge in the lattice. */
  private static final int[] FEWEST = {8, 6, 4};

  private static final int[] MOST = {4096, 128, 32};

  /** The points that the lattice may have on a small mesh, in all. */
  private static final double POINTS = 1 << 17;

  private static final int CELLS = 32;

  private Maximum() {}

  public static double of(Expr f) {
    Mesh mesh = f.mesh().orElseThrow();
    int dim = mesh.tdim();
    int degree =
        Scalar.postOrder(f.components()).stream()
            .mapToInt(
                node ->
                    node instanceof Scalar.Coefficient g ? g.space().element().embeddedDegree() : 0)
            .max()
            .orElseThrow();
    int n = Math.max(FEWEST[dim - 1], (dim == 3 ? 3 : 4) * degree);
    while (2 * n <= MOST[dim - 1]
        && (mesh.cellType().isSimplex() ? Polynomials.count(dim, 2 * n) : Math.pow(2 * n + 1, dim))
                * mesh.numCells()
            <= POINTS) {
      n *= 2;
    }
    QuadratureRule lattice = QuadratureRule.lattice(mesh.cellType(), n);
    double[] largest = Assembly.largest(f, lattice);
    double top = Arrays.stream(largest).max().orElseThrow();
    if (!Double.isFinite(top)) {
      return top;
    }
    int[] highest =
        IntStream.range(0, largest.length)
            .filter(cell -> largest[cell] >= 0.6 * top)
            .boxed()
            .sorted(Comparator.comparingDouble(cell -> -largest[cell]))
            .limit(CELLS)
            .mapToInt(cell -> cell)
            .toArray();
    double spacing = 1.0 / n;
    return Collections.max(
        Parallel.map(
            highest.length,
            k ->
                inCell(
                    mesh.cellType(),
                    new Evaluator(mesh, f.components()),
                    highest[k],
                    lattice,
                    spacing)));
  }

  /** Climbs from the lattice's few highest points, in steps along the edges. */
  private static double inCell(
      CellType type, Evaluator f, int cell, QuadratureRule lattice, double spacing) {
    double[] values = new double[lattice.size()];
    Arrays.setAll(values, q -> f.at(cell, lattice.point(q))[0]);
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(q -> -values[q]))
        .limit(4)
        .mapToDouble(q -> climb(type, f, cell, lattice.point(q), values[q], spacing))
        .max()
        .orElseThrow();
  }

  private static double climb(
      CellType type, Evaluator f, int cell, double[] start, double height, double spacing) {
    double[] point = start;
    double best = height;
    int n = point.length;
    for (int round = 0, halvings = 1; round < 60 && halvings < 16; round++) {
      double before = best;
      for (int edge = 0; edge < n * n; edge++) {
        int from = edge / n;
        int to = edge % n;
        double room =
            type.isSimplex()
                ? point[from]
                : Math.min(from == 0 ? 1 : point[from], to == 0 ? 1 : 1 - point[to]);
        double step = Math.min(Math.scalb(spacing, -halvings), room - 1e-12);
        if (from != to && step > 0) {
          double[] next = point.clone();
          next[from] -= step;
          next[to] += step;
          double value = f.at(cell, next)[0];
          if (value > best) {
            best = value;
            point = next;
          }
        }
      }
      halvings += best > before ? 0 : 1;
    }
    return best;
  }
}
