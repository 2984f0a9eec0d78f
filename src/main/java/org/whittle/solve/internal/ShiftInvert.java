package org.whittle.solve.internal;

import static org.whittle.linalg.DenseVectors.dot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.linalg.Block;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;

/**
 * The eigenvalues of K x = lambda M x nearest to a shift s, which are the largest in size of (K - s
 * M)^-1 M, by block Lanczos with full orthogonalisation and thick restarts. The block is as wide as
 * the count, so no copy of a multiple eigenvalue is missed.
 */
public final class ShiftInvert {
  private static final double TOLERANCE = 1e-9;
  private static final int MOST_STEPS = 400;

  /** An eigenvalue this many times nearer than the last one would drown the others in rounding. */
  private static final double TOO_NEAR = 1e5;

  /** An eigenvalue and its vector. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Pair(double value, double[] vector) {}

  /** A basis vector, M times it, and the operator times it. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Column(double[] x, double[] weighted, double[] image) {}

  private final SparseMatrix mass;
  private final PreparedSolver inverse;
  private final List<Column> basis = new ArrayList<>();

  /** The lower triangle of the operator in the basis. */
  private final List<double[]> projected = new ArrayList<>();

  /** Whether the search stopped because one eigenvalue dwarfs the others. */
  private boolean isLopsided;

  private ShiftInvert(SparseMatrix mass, PreparedSolver inverse) {
    this.mass = mass;
    this.inverse = inverse;
  }

  /** The pairs in ascending order. A shift that is an eigenvalue, or almost, is moved a little. */
  public static List<Pair> nearest(
      SparseMatrix stiffness, SparseMatrix mass, int count, double near) {
    if (Arrays.stream(mass.diagonal()).anyMatch(m -> m < 0) || size(mass) == 0) {
      throw new InvalidInputException(
          "The mass form must be positive, or zero for a constraint's multiplier. Check its sign.");
    }
    Memory.require(24.0 * mass.rows() * (6.0 * count + 40), count + " eigenfunctions");
    double shift = near;
    for (int attempt = 0; ; attempt++) {
      try (PreparedSolver inverse =
          LinearSolver.named("auto").prepare(stiffness.plus(-shift, mass))) {
        ShiftInvert search = new ShiftInvert(mass, inverse);

        List<Pair> found = search.largest(count, Math.min(mass.rows(), count + 2), attempt < 2);
        double nearest = 1 / Math.abs(found.get(0).value);
        double farthest = 1 / Math.abs(found.get(count - 1).value);
        if (!search.isLopsided) {
          double used = shift;
          return found.stream()
              .map(pair -> new Pair(used + 1 / pair.value, pair.vector))
              .limit(count)
              .sorted(Comparator.comparingDouble(Pair::value))
              .toList();
        }
        shift -= farthest > nearest ? 10 * farthest / TOO_NEAR : 1e6 * nearest;
      } catch (UnsuitableMatrixException e) {
        if (attempt >= 3 || e.reason() != UnsuitableMatrixException.Reason.SINGULAR) {
          throw e.explained(
              "a - lambda m is singular for every lambda, or not finite. Add the conditions that the problem lacks, such as one on a pressure.");
        }
        shift -=
            Math.pow(100, attempt) * 1e-10 * Math.max(Math.abs(near), size(stiffness) / size(mass));
      }
    }
  }

  private static double size(SparseMatrix a) {
    return Arrays.stream(a.diagonal()).map(Math::abs).sum();
  }

  /**
   * The operator's eigenvalues of largest size, first. It may stop early if one dwarfs the others.
   */
  private List<Pair> largest(int count, int width, boolean mayStop) {
    SplittableRandom random = new SplittableRandom(1);
    // The operator takes out what M cannot see.
    List<double[]> fresh =
        solve(
            Stream.generate(() -> mass.times(random.doubles(mass.rows(), -1, 1).toArray()))
                .limit(width)
                .toList());
    for (int step = 0; step < MOST_STEPS; step++) {
      boolean grew = extend(fresh);
      if (basis.size() < count) {
        if (mayStop && !basis.isEmpty()) {
          isLopsided = true;
          return Collections.nCopies(count, new Pair(projected.get(0)[0], fresh.get(0)));
        }
        throw InvalidInputException.of(
            "%s eigenvalues are asked for, but the problem has only %s finite ones. Refine the mesh.",
            count, basis.size());
      }
      double[][] h = new double[basis.size()][basis.size()];
      for (int i = 0; i < h.length; i++) {
        for (int j = 0; j <= i; j++) {
          h[i][j] = h[j][i] = projected.get(i)[j];
        }
      }
      EigenDecomposition ritz = new EigenDecomposition(new Array2DRowRealMatrix(h, false));
      int[] order =
          IntStream.range(0, h.length)
              .boxed()
              .sorted(Comparator.comparingDouble(k -> -Math.abs(ritz.getRealEigenvalue(k))))
              .mapToInt(k -> k)
              .toArray();
      boolean restart = h.length > 4 * width + 20;
      List<Column> best =
          Parallel.map(
              Math.min(h.length, restart ? 2 * width + 8 : width),
              k -> combine(ritz.getEigenvector(order[k]).toArray()));
      List<Pair> pairs = new ArrayList<>();
      fresh = new ArrayList<>();
      boolean done = true;
      for (int k = 0; k < Math.min(width, best.size()); k++) {
        double theta = ritz.getRealEigenvalue(order[k]);
        double[] residual =
            MathArrays.ebeSubtract(best.get(k).image, MathArrays.scale(theta, best.get(k).x));
        pairs.add(new Pair(theta, MathArrays.scale(1 / theta, best.get(k).image)));
        if (dot(residual, mass.times(residual)) > Math.pow(TOLERANCE * theta, 2)) {
          fresh.add(residual);
          done &= k >= count;
        }
      }
      isLopsided =
          mayStop
              && step > 0
              && Math.abs(pairs.get(0).value) > TOO_NEAR * Math.abs(pairs.get(count - 1).value);
      if (done || !grew || isLopsided) {
        return pairs;
      }
      if (restart) {
        basis.clear();
        projected.clear();
        best.forEach(this::append);
      }
    }
    throw ComputationException.of(
        "The eigenvalues did not converge in %s steps. Move the shift nearer to those that you want.",
        MOST_STEPS);
  }

  /** Adds what is new in these vectors to the basis, and says whether anything was. */
  private boolean extend(List<double[]> vectors) {
    List<Column> all = new ArrayList<>(basis);
    for (double[] vector : vectors) {
      double[] x = vector.clone();
      double before = dot(x, mass.times(x));
      for (int pass = 0; pass < 2; pass++) {
        for (Column column : all) {
          add(-dot(column.weighted, x), column.x, x);
        }
      }
      double[] weighted = mass.times(x);
      double square = dot(x, weighted);
      if (square < -1e-8 * Math.abs(before)) {
        throw new InvalidInputException(
            "The mass form is negative for some functions, but must not be. Check its signs.");
      }
      if (square > 1e-22 * before) {
        all.add(
            new Column(
                MathArrays.scale(1 / Math.sqrt(square), x),
                MathArrays.scale(1 / Math.sqrt(square), weighted),
                x));
      }
    }
    List<Column> added = all.subList(basis.size(), all.size());
    List<double[]> images =
        added.isEmpty() ? List.of() : solve(added.stream().map(Column::weighted).toList());
    for (int k = 0; k < added.size(); k++) {
      append(new Column(added.get(k).x, added.get(k).weighted, images.get(k)));
    }
    return !added.isEmpty();
  }

  private void append(Column column) {
    basis.add(column);
    projected.add(basis.stream().mapToDouble(other -> dot(other.weighted, column.image)).toArray());
  }

  private List<double[]> solve(List<double[]> loads) {
    return inverse.solve(Block.ofColumns(loads)).toColumns();
  }

  private Column combine(double[] weights) {
    double[] x = new double[mass.rows()];
    double[] image = new double[x.length];
    for (int k = 0; k < weights.length; k++) {
      add(weights[k], basis.get(k).x, x);
      add(weights[k], basis.get(k).image, image);
    }
    return new Column(x, mass.times(x), image);
  }

  private static void add(double factor, double[] x, double[] to) {
    for (int i = 0; i < x.length; i++) {
      to[i] += factor * x[i];
    }
  }
}
