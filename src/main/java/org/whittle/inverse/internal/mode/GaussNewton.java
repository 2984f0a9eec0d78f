package org.whittle.inverse.internal.mode;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.GaussianField;
import org.whittle.form.FeFunction;
import org.whittle.linalg.DenseVectors;
import org.whittle.linalg.Factorisation;

/**
 * Minimises |r(T)|^2 / 2 + a . (T - m) / 2 over the fields T = m + C a. Each step linearises once,
 * which is its main cost, and then searches with single solves of the model:
 *
 * <ul>
 *   <li>along Levenberg and Marquardt's curve, on which a step is shortened in the prior's norm;
 *   <li>with corrections for the residuals' curvature, since exact data make a narrow, bent valley;
 *   <li>at Anderson's extrapolation of the last steps, since noisy data make them converge slowly.
 * </ul>
 */
public final class GaussNewton {
  /** The end of the search, at the field m + C dual. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Mode(
      Observations.Fit fit,
      double[] dual,
      double objective,
      Curvature curvature,
      int steps,
      boolean converged) {}

  /** The length of the last step, in standard deviations of the posterior. */
  private static final double TOLERANCE = 1e-3;

  /** The length that is accepted if the model's own errors hide any further descent. */
  private static final double BEARABLE = 0.05;

  private static final int MOST_STEPS = 60;
  private static final int CORRECTIONS = 5;
  private static final int REMEMBERED = 4;

  /** A vector a with C a. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Pair(double[] dual, double[] primal) {
    Pair plus(double factor, Pair other) {
      return new Pair(
          Vectors.sum(1, dual, factor, other.dual), Vectors.sum(1, primal, factor, other.primal));
    }

    Pair times(double factor) {
      return new Pair(MathArrays.scale(factor, dual), MathArrays.scale(factor, primal));
    }

    double dot(Pair other) {
      return DenseVectors.dot(dual, other.primal);
    }
  }

  private record Point(Pair x, Observations.Fit fit, double objective) {
    Point(Pair x, Observations.Fit fit) {
      this(x, fit, fit.cost() + x.dot(x) / 2);
    }
  }

  private record Visit(Pair x, Pair step) {}

  private final GaussianField prior;
  private final Observations observations;
  private final double[] mean;
  private final Deque<Visit> visits = new ArrayDeque<>();

  /** The factor on the prior's precision in a step: 1 for Gauss-Newton's own. */
  private double damping = 1;

  public GaussNewton(GaussianField prior, Observations observations) {
    this.prior = prior;
    this.observations = observations;
    mean = prior.mean().values();
  }

  public Mode run() {
    double[] zero = new double[mean.length];
    Point point = new Point(new Pair(zero, zero), observations.fit(prior.mean()));
    for (int steps = 0; ; steps++) {
      Model model = new Model(point);
      Pair full = model.step(1);
      double[] change = model.change(full);
      double length = Math.sqrt(Math.max(0, full.dot(full) + DenseVectors.dot(change, change)));
      if (steps == 0) {
        model.checkDerivative(full);
      }
      Point next = length > TOLERANCE && steps < MOST_STEPS ? model.search(full, length) : null;
      if (next == null) {
        return new Mode(
            point.fit, point.x.dual, point.objective, model.curvature, steps, length < BEARABLE);
      }
      model.jacobian.close();
      point = next;
    }
  }

  private @Nullable Point tryAt(Pair x) {
    Observations.Fit fit =
        observations.tryFit(FeFunction.of(prior.space(), MathArrays.ebeAdd(mean, x.primal)));
    return fit == null ? null : new Point(x, fit);
  }

  /** The quadratic model of the objective about a point. */
  private final class Model {
    private final Point point;
    private final double[] r;
    private final Sensitivity jacobian;
    private final Curvature curvature;

    /** The gradient of the prior's term, and of the residuals that lie outside Q. */
    private final Pair pull;

    private Factorisation factor;

    Model(Point point) {
      this.point = point;
      r = point.fit.residuals();
      jacobian = new Sensitivity(observations, point.fit);
      curvature = new Curvature(prior, jacobian);
      factor = curvature.factor(1);
      if (curvature.rank() == r.length) {
        pull = point.x;
      } else {
        Columns q = curvature.basis;
        double[] rest = Vectors.sum(1, r, -1, Vectors.apply(x -> q.times(q.transposeTimes(x)), r));
        double[] dual = Vectors.apply(jacobian::transposeTimes, rest);
        pull = point.x.plus(1, new Pair(dual, Vectors.apply(prior::covarianceTimes, dual)));
      }
    }

    /** The step for the damping c that {@link #factor} was made with. */
    Pair step(double c) {
      return pull.plus(1, explain(Vectors.sum(c, r, -1, change(pull)))).times(-1 / c);
    }

    double[] change(Pair step) {
      return Vectors.apply(jacobian::times, step.primal);
    }

    /** G w and B w, where (K + c I) w = Q^T residuals. */
    private Pair explain(double[] residuals) {
      double[] w = factor.solve(Vectors.apply(curvature.basis::transposeTimes, residuals));
      return new Pair(
          Vectors.apply(x -> jacobian.transposeTimes(curvature.basis.times(x)), w),
          Vectors.apply(curvature.spread::times, w));
    }

    /** A lower point, or null if none can be found. */
    @Nullable Point search(Pair full, double length) {
      Point extrapolated = length < 5 && !visits.isEmpty() ? corrected(extrapolate(full)) : null;
      visits.addFirst(new Visit(point.x, full));
      if (visits.size() > REMEMBERED) {
        visits.removeLast();
      }
      for (damping = Math.max(1, damping / 9); damping < 1e30; damping *= 3) {
        factor = damping == 1 ? factor : curvature.factor(damping);
        Pair step = damping == 1 ? full : step(damping);
        double promised = promised(step, change(step));
        if (!(promised > 1e-12 * point.objective)) {
          break;
        }
        Point trial = corrected(step);
        if (extrapolated != null && (trial == null || extrapolated.objective < trial.objective)) {
          trial = extrapolated;
        }
        if (trial != null && point.objective - trial.objective > promised / 5) {
          return trial;
        }
      }
      return null;
    }

    private double promised(Pair step, double[] change) {
      return -DenseVectors.dot(r, change)
          - step.dot(point.x)
          - (DenseVectors.dot(change, change) + step.dot(step)) / 2;
    }

    /** The step's end, moved back to the residuals that it aimed for as long as that pays. */
    private @Nullable Point corrected(Pair step) {
      Pair end = point.x.plus(1, step);
      double promised = promised(step, change(step));
      Point best = tryAt(end);
      for (int k = 0;
          k < CORRECTIONS && best != null && point.objective - best.objective < 0.9 * promised;
          k++) {
        double[] linear = MathArrays.ebeAdd(r, change(best.x.plus(-1, point.x)));
        Point next = tryAt(end.plus(-1, explain(Vectors.sum(1, best.fit.residuals(), -1, linear))));
        if (next == null || next.objective >= best.objective) {
          break;
        }
        boolean slight = best.objective - next.objective < 0.05 * promised;
        best = next;
        if (slight) {
          break;
        }
      }
      return best;
    }

    /** The step to the mixture of the last points at which the full step would be shortest. */
    private Pair extrapolate(Pair full) {
      List<Pair> steps = new ArrayList<>();
      List<Pair> ends = new ArrayList<>();
      List<double[]> changes = new ArrayList<>();
      Pair result = full;
      double[] fullChange = change(full);
      for (Visit visit : visits) {
        Pair step = full.plus(-1, visit.step);
        Pair end = step.plus(1, point.x).plus(-1, visit.x);
        double[] change = change(step);
        double before = step.dot(step) + DenseVectors.dot(change, change);
        for (int j = 0; j < steps.size(); j++) {
          double share = step.dot(steps.get(j)) + DenseVectors.dot(change, changes.get(j));
          step = step.plus(-share, steps.get(j));
          end = end.plus(-share, ends.get(j));
          change = Vectors.sum(1, change, -share, changes.get(j));
        }
        double square = step.dot(step) + DenseVectors.dot(change, change);
        if (square > 1e-4 * before) {
          double scale = 1 / Math.sqrt(square);
          steps.add(step.times(scale));
          ends.add(end.times(scale));
          changes.add(MathArrays.scale(scale, change));
          result =
              result.plus(-(full.dot(step) + DenseVectors.dot(fullChange, change)) / square, end);
        }
      }
      return result;
    }

    /** Refuses a model whose derivative is not that of its solutions. */
    void checkDerivative(Pair direction) {
      double h = 1e-3 / Math.sqrt(direction.dot(direction));
      Point ahead = Double.isFinite(h) ? tryAt(point.x.plus(h, direction)) : null;
      if (ahead == null) {
        return;
      }
      double[] measured = Vectors.sum(1, ahead.fit.residuals(), -1, r);
      double[] derived = MathArrays.scale(h, change(direction));
      double size = MathArrays.safeNorm(measured);
      double gap = MathArrays.distance(measured, derived);
      double rounding =
          1e-7 * MathArrays.safeNorm(observations.evaluation.times(point.fit.solution().values()));
      if (gap > 0.05 * size + rounding) {
        throw InvalidInputException.of(
            "The forward model's derivative misses a finite difference by %s%%. Write the form with the field and the solution themselves: what is interpolated, mapped or measured from them is not differentiated.",
            Numbers.format(100 * gap / size, 2));
      }
    }
  }
}
