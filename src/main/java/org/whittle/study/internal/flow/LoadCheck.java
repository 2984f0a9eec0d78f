package org.whittle.study.internal.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.study.Diffusion;

/**
 * Gives a notice if the rule of the elements' degree misjudges the total of a source or flux. The
 * total is found again by bisecting the pieces whose size times the width of the formula's bounds
 * is largest. Bounds, unlike a second rule, cannot miss a well that lies between all points.
 */
final class LoadCheck {
  private static final double TOLERANCE = 0.01;

  private static final String REMEDY =
      "Refine the mesh there, or spread the same total over several cells.";

  /** How many cells or facets are examined. The midpoint rule serves for the smoother rest. */
  private static final int SUSPECTS = 8192;

  private static final int BISECTIONS = 16_384;

  /** A part of a cell or facet, and the most by which any rule can err on it. */
  private record Piece(int origin, List<double[]> corners, double size, int depth, double doubt) {}

  /** The integrals over some cells by the elements' rule and by bisection. */
  private static final class Totals {
    double assembled;
    double found;
    double worstError;
    double[] worstPlace = {};

    double error() {
      return Math.abs(assembled - found);
    }
  }

  private final BoundedFormula formula;
  private final boolean hasCode;
  private final int dim;
  private final QuadratureRule rule;

  /** Wells that inject and wells that pump are summed apart, as their errors could cancel. */
  private final Totals inflow = new Totals();

  private final Totals outflow = new Totals();

  /** The integral of the absolute value. */
  private double gross;

  /** At first, pieces without sure bounds are bisected evenly. Later their values must tell. */
  private boolean exploring = true;

  /** Where a line or sheet is too thin even for the bisection. */
  private double @Nullable [] elusive;

  private LoadCheck(BoundedFormula formula, int dim) {
    this.formula = formula;
    this.dim = dim;
    hasCode = formula.hasCode();
    rule = QuadratureRule.of(dim, 4);
  }

  static void ofSource(Expr source, Mesh mesh, int degree) {
    BoundedFormula.of(source)
        .map(formula -> new LoadCheck(formula, mesh.tdim()))
        .ifPresent(
            check -> {
              check.compare(
                  IntStream.range(0, mesh.numCells()),
                  cell -> check.piece(cell, corners(mesh, cell, -1), mesh.cellMeasure(cell), 0),
                  degree);
              check.report("The source", mesh);
            });
  }

  static void ofFlux(Region where, DiffusionData.Inflow flux, Mesh mesh) {
    int sides = mesh.tdim() + 1;
    BoundedFormula.of(flux.value())
        .filter(formula -> mesh.tdim() > 1)
        .map(formula -> new LoadCheck(formula, mesh.tdim() - 1))
        .ifPresent(
            check -> {
              check.compare(
                  flux.sides().stream(),
                  side ->
                      check.piece(
                          side,
                          corners(mesh, side / sides, side % sides),
                          DiffusionData.sideSize(mesh, side),
                          0),
                  flux.degree());
              check.report("The flux on " + Diffusion.label(where), mesh);
            });
  }

  private void compare(IntStream origins, IntFunction<Piece> whole, int degree) {
    Queue<Piece> mildestFirst = new PriorityQueue<>(Comparator.comparingDouble(Piece::doubt));
    QuadratureRule midpoint = QuadratureRule.of(dim, 1);
    origins.forEach(
        origin -> {
          Piece mild = whole.apply(origin);
          if (mildestFirst.size() < SUSPECTS || mild.doubt > mildestFirst.element().doubt) {
            mildestFirst.add(mild);
            mild = mildestFirst.size() > SUSPECTS ? mildestFirst.remove() : null;
          }
          if (mild != null) {
            double total = integral(mild, midpoint);
            gross += Math.abs(total);
            add(mild, total, total);
          }
        });
    List<Piece> suspects = new ArrayList<>();
    for (Piece p : mildestFirst) {
      suspects.add(
          new Piece(
              suspects.size(), p.corners, p.size, 0, hasCode ? Double.POSITIVE_INFINITY : p.doubt));
    }

    double[] found = new double[suspects.size()];
    QuadratureRule assembled = QuadratureRule.of(dim, degree);
    Queue<Piece> pieces = bisected(suspects);
    for (Piece piece : pieces) {
      double total = integral(piece, rule);
      found[piece.origin] += total;
      gross += Math.abs(total);
    }
    suspects.forEach(piece -> add(piece, integral(piece, assembled), found[piece.origin]));

    // Bounds that are merely loose narrow with their pieces. Those around a thin well do not.
    Piece worst = pieces.element();
    Piece cell = suspects.get(worst.origin);
    if (worst.depth >= dim
        && worst.doubt / worst.size > 0.9 * cell.doubt / cell.size
        && pieces.stream().mapToDouble(Piece::doubt).sum() > 10 * gross) {
      elusive = centre(worst.corners);
    }
  }

  private Queue<Piece> bisected(List<Piece> suspects) {
    Queue<Piece> pieces =
        new PriorityQueue<>(
            Comparator.comparingDouble(Piece::doubt).thenComparingDouble(Piece::size).reversed());
    pieces.addAll(suspects);
    for (int step = 0; step < BISECTIONS; step++) {
      if (step == BISECTIONS / 2) {
        List<Piece> unbounded = pieces.stream().filter(p -> Double.isInfinite(p.doubt)).toList();
        pieces.removeIf(p -> Double.isInfinite(p.doubt));
        exploring = false;
        unbounded.forEach(p -> pieces.add(piece(p.origin, p.corners, p.size, p.depth)));
      }
      Piece piece = pieces.remove();
      int[] edge = longestEdge(piece.corners);
      double[] a = piece.corners.get(edge[0]);
      double[] b = piece.corners.get(edge[1]);
      double[] middle = new double[a.length];
      Arrays.setAll(middle, axis -> (a[axis] + b[axis]) / 2);
      for (int end : edge) {
        List<double[]> corners = new ArrayList<>(piece.corners);
        corners.set(end, middle);
        pieces.add(piece(piece.origin, corners, piece.size / 2, piece.depth + 1));
      }
    }
    return pieces;
  }

  private Piece piece(int origin, List<double[]> corners, double size, int depth) {
    List<double[]> points = new ArrayList<>(corners);
    for (int q = 0; hasCode && q < rule.size(); q++) {
      points.add(point(corners, rule.point(q)));
    }
    double width = depth > 32 * dim ? 0 : formula.between(points).width();
    if (!Double.isFinite(width) || (hasCode && exploring && depth > 0)) {
      width = exploring ? Double.POSITIVE_INFINITY : 4 * Math.abs(value(centre(corners)));
    }
    return new Piece(origin, corners, size, depth, size * width);
  }

  private double integral(Piece piece, QuadratureRule rule) {
    double sum = 0;
    for (int q = 0; q < rule.size(); q++) {
      sum += rule.weight(q) * value(point(piece.corners, rule.point(q)));
    }
    return piece.size * sum;
  }

  /** A point that happens to hit a pole counts for nothing. */
  private double value(double[] x) {
    double value = formula.at(x);
    return Double.isFinite(value) ? value : 0;
  }

  private void add(Piece piece, double assembled, double found) {
    Totals totals = assembled + found < 0 ? outflow : inflow;
    totals.assembled += assembled;
    totals.found += found;
    if (Math.abs(assembled - found) > totals.worstError) {
      totals.worstError = Math.abs(assembled - found);
      totals.worstPlace = centre(piece.corners);
    }
  }

  private void report(String subject, Mesh mesh) {
    if (inflow.error() + outflow.error() <= TOLERANCE * gross) {
      if (elusive != null) {
        Notices.say(
            "%s has a part near %s that is too thin for the mesh of %s cells, and may be lost. %s",
            subject, Numbers.format(elusive), mesh.numCells(), REMEDY);
      }
      return;
    }
    Totals worse = inflow.error() >= outflow.error() ? inflow : outflow;
    Notices.say(
        "%s is not resolved by the mesh of %s cells, above all in the cell at %s: two quadrature rules give its total %s as %s and, more finely, as about %s. %s",
        subject,
        mesh.numCells(),
        Numbers.format(worse.worstPlace),
        worse == inflow ? "inflow" : "outflow",
        Numbers.format(Math.abs(worse.assembled), 3),
        Numbers.format(Math.abs(worse.found), 3),
        REMEDY);
  }

  /** A cell's vertices, but for one. */
  private static List<double[]> corners(Mesh mesh, int cell, int omitted) {
    List<double[]> corners = new ArrayList<>(mesh.tdim() + 1);
    for (int i = 0; i <= mesh.tdim(); i++) {
      if (i != omitted) {
        corners.add(mesh.point(mesh.vertex(cell, i)));
      }
    }
    return corners;
  }

  private double[] centre(List<double[]> corners) {
    return point(corners, QuadratureRule.of(dim, 1).point(0));
  }

  private static double[] point(List<double[]> corners, double[] barycentric) {
    double[] x = new double[corners.get(0).length];
    for (int i = 0; i < barycentric.length; i++) {
      for (int axis = 0; axis < x.length; axis++) {
        x[axis] += barycentric[i] * corners.get(i)[axis];
      }
    }
    return x;
  }

  private static int[] longestEdge(List<double[]> corners) {
    int[] longest = {0, 1};
    double most = 0;
    for (int j = 1; j < corners.size(); j++) {
      for (int i = 0; i < j; i++) {
        double square = 0;
        for (int axis = 0; axis < corners.get(i).length; axis++) {
          double step = corners.get(i)[axis] - corners.get(j)[axis];
          square += step * step;
        }
        if (square > most) {
          most = square;
          longest = new int[] {i, j};
        }
      }
    }
    return longest;
  }
}
