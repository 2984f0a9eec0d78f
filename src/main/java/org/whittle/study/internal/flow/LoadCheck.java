package org.whittle.study.internal.flow;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.element.CellType;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;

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
  private record Piece(int origin, Patch patch, int depth, double doubt) {
    double size() {
      return patch.size();
    }
  }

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
  private final CellType shape;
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

  private LoadCheck(BoundedFormula formula, CellType shape) {
    this.formula = formula;
    this.shape = shape;
    dim = shape.dim();
    hasCode = formula.hasCode();
    rule = QuadratureRule.of(shape, 4);
  }

  static void ofSource(Expr source, Mesh mesh, int degree) {
    BoundedFormula.of(source)
        .map(formula -> new LoadCheck(formula, mesh.cellType()))
        .ifPresent(
            check -> {
              check.compare(
                  IntStream.range(0, mesh.numCells()),
                  cell -> check.piece(cell, Patch.ofCell(mesh, cell), 0),
                  degree);
              check.report("The source", mesh);
            });
  }

  static void ofFlux(Region where, DiffusionData.GivenFlux flux, Mesh mesh) {

    BoundedFormula.of(flux.value())
        .filter(formula -> mesh.tdim() > 1)
        .map(formula -> new LoadCheck(formula, mesh.cellType().entityType(mesh.tdim() - 1)))
        .ifPresent(
            check -> {
              check.compare(
                  flux.sides().stream(),
                  side -> check.piece(side, Patch.ofSide(mesh, side), 0),
                  flux.degree());
              check.report("The flux on " + Site.label(where), mesh);
            });
  }

  private void compare(IntStream origins, IntFunction<Piece> whole, int degree) {
    Queue<Piece> mildestFirst = new PriorityQueue<>(Comparator.comparingDouble(Piece::doubt));
    QuadratureRule midpoint = QuadratureRule.of(shape, 1);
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
          new Piece(suspects.size(), p.patch, 0, hasCode ? Double.POSITIVE_INFINITY : p.doubt));
    }

    double[] found = new double[suspects.size()];
    QuadratureRule assembled = QuadratureRule.of(shape, degree);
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
        && worst.doubt / worst.size() > 0.9 * cell.doubt / cell.size()
        && pieces.stream().mapToDouble(Piece::doubt).sum() > 10 * gross) {
      elusive = worst.patch.centre();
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
        unbounded.forEach(p -> pieces.add(piece(p.origin, p.patch, p.depth)));
      }
      Piece piece = pieces.remove();
      for (Patch half : piece.patch.halves()) {
        pieces.add(piece(piece.origin, half, piece.depth + 1));
      }
    }
    return pieces;
  }

  private Piece piece(int origin, Patch patch, int depth) {
    List<double[]> points = patch.places();
    for (int q = 0; (hasCode || patch.mesh().mapDegree() > 1) && q < rule.size(); q++) {
      points.add(patch.place(rule.point(q)));
    }
    double width = depth > 32 * dim ? 0 : formula.between(points).width();
    if (!Double.isFinite(width) || (hasCode && exploring && depth > 0)) {
      width = exploring ? Double.POSITIVE_INFINITY : 4 * Math.abs(value(patch.centre()));
    }
    return new Piece(origin, patch, depth, patch.size() * width);
  }

  private double integral(Piece piece, QuadratureRule rule) {
    double sum = 0;
    for (int q = 0; q < rule.size(); q++) {
      double[] point = rule.point(q);
      sum += rule.weight(q) * piece.patch.sizeAt(point) * value(piece.patch.place(point));
    }
    return sum;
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
      totals.worstPlace = piece.patch.centre();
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
}
