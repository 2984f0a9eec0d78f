package org.whittle.solve;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.FormAlgebra;
import org.whittle.form.Measure;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.space.FunctionSpace;

/**
 * Newton's method for F(w; v) = 0, with the Jacobian derived from the form. Immutable; start from
 * {@link #DEFAULT}.
 *
 * <p>A step is halved until it lowers either the residual or the next correction by the same
 * Jacobian. The iteration ends when that correction is small beside each part of the solution,
 * which does not depend on the equations' units.
 */
public final class Newton implements Serializable {
  private static final long serialVersionUID = 1;

  public static final Newton DEFAULT = new Newton(1e-10, 50, "auto", null);

  /** Hears of each step. */
  @FunctionalInterface
  public interface Monitor extends Serializable {
    /** Step 0 is the start. The damping is the share of the full step that was taken. */
    void step(int step, double residual, double damping);
  }

  private static final double LEAST_DAMPING = 1e-12;

  /** Below this relative size, a correction that no longer shrinks is rounding error. */
  private static final double ROUNDING = 1e-6;

  /** The contraction below which a Jacobian serves again. */
  private static final double FAST = 0.03;

  private static final long QUIET_NANOS = 2_000_000_000L;

  private final double tolerance;
  private final int maxSteps;
  private final String solver;
  private final @Nullable Monitor monitor;

  private Newton(double tolerance, int maxSteps, String solver, @Nullable Monitor monitor) {
    this.tolerance = tolerance;
    this.maxSteps = maxSteps;
    this.solver = solver;
    this.monitor = monitor;
  }

  /** The relative size of the last correction (default: 1e-10). */
  public Newton withTolerance(double value) {
    return new Newton(Numbers.requirePositive("The tolerance", value), maxSteps, solver, monitor);
  }

  /** By default, 50. */
  public Newton withMaxSteps(int value) {
    Numbers.requirePositive("The number of steps", value);
    return new Newton(tolerance, value, solver, monitor);
  }

  public Newton withSolver(String id) {
    LinearSolver.named(id);
    return new Newton(tolerance, maxSteps, id, monitor);
  }

  /** Without a monitor, the steps become notices once a solve has lasted two seconds. */
  public Newton withMonitor(Monitor value) {
    return new Newton(tolerance, maxSteps, solver, value);
  }

  /** The root. The start need not meet the conditions. */
  public FeFunction solve(
      FeFunction start, Function<FeFunction, Form> residual, List<DirichletBC> conditions) {
    return new Iteration(start, residual, DirichletBC.merge(start.space(), conditions)).run();
  }

  /** An iterate, and the correction that the last Jacobian would give it. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Reached(Iteration.Point point, double[] rest) {}

  private final class Iteration {
    private final Function<FeFunction, Form> residual;
    private final FunctionSpace space;
    private final DirichletBC condition;
    private final int[] fixed;
    private final double[] start;
    private final List<Double> history = new ArrayList<>();
    private final long began = System.nanoTime();

    /**
     * The measures that stand for each of the form's integrals. They stay, so that the iteration
     * sees one smooth function.
     */
    private List<List<Measure>> measures = List.of();

    Iteration(FeFunction start, Function<FeFunction, Form> residual, DirichletBC condition) {
      this.residual = residual;
      this.space = start.space();
      this.condition = condition;
      this.start = start.values();
      fixed = condition.dofs();
    }

    /** An iterate, with its residual as a form and as a vector without the fixed rows. */
    private final class Point {
      final double[] x;
      final FeFunction w;
      final Form given;
      final Form form;
      final double[] r;
      final double norm;

      Point(double[] x) {
        this.x = x;
        w = FeFunction.of(space, x);
        given = residual.apply(w).requireRank(1, "The residual");
        if (given.arguments().get(0) != space) {
          throw InvalidInputException.of(
              "The residual's test function is of %s, but the start is of %s.",
              given.arguments().get(0), space);
        }
        form = pinned(given);
        r = Assembly.vector(form);
        Arrays.stream(fixed).forEach(dof -> r[dof] = 0);
        norm = MathArrays.safeNorm(r);
      }

      /** What to take from x, by a Jacobian. */
      double[] correction(LinearProblem jacobian) {
        double[] wanted = condition.values();
        Arrays.setAll(wanted, k -> x[fixed[k]] - wanted[k]);
        return jacobian.solve(r, condition.withValues(wanted)).values();
      }

      double[] less(double share, double[] correction) {
        return MathArrays.ebeSubtract(x, MathArrays.scale(share, correction));
      }
    }

    FeFunction run() {
      Point point = converge(new Point(start));
      // The rules were estimates. Now that there is a solution, they can be tried on it.
      Form form = point.given;
      if (form.integrals().stream().anyMatch(form::isGuessed)) {
        measures =
            form.integrals().stream()
                .map(
                    integral ->
                        Assembly.checked(form.with(List.of(integral), true)).integrals().stream()
                            .map(Form.Integral::measure)
                            .toList())
                .toList();
        Point finer = new Point(point.x);
        point = MathArrays.distance(finer.r, point.r) <= point.norm ? point : converge(finer);
      }
      return point.w;
    }

    private Form pinned(Form form) {
      List<Form.Integral> integrals = new ArrayList<>();
      for (int k = 0; k < form.integrals().size(); k++) {
        Form.Integral integral = form.integrals().get(k);
        for (Measure measure :
            measures.size() == form.integrals().size()
                ? measures.get(k)
                : List.of(integral.measure())) {
          Form.Integral part = new Form.Integral(integral.integrand(), measure, integral.degree());
          integrals.add(
              new Form.Integral(
                  integral.integrand(), measure.withRule(form.rule(part)), integral.degree()));
        }
      }
      return form.with(integrals, true);
    }

    private Point converge(Point first) {
      Point point = first;
      if (history.isEmpty()) {
        record(point, 1);
      }
      if (!Double.isFinite(point.norm)) {
        throw failure(
            "the residual is not finite at the start. Start where the form has a value, as away from a logarithm's or a divisor's zero");
      }
      while (history.size() <= maxSteps) {
        try (LinearProblem jacobian =
            new LinearProblem(
                FormAlgebra.derivative(point.form, point.w),
                solver,
                List.of(condition),
                /* solves= */ 2)) {
          double[] step = point.correction(jacobian);
          double length = MathArrays.safeNorm(step);
          boolean tiny = length <= ROUNDING * MathArrays.safeNorm(point.x);
          for (double damping = 1; ; damping /= 2) {
            Point next = new Point(point.less(damping, step));
            double[] rest = Double.isFinite(next.norm) ? next.correction(jacobian) : null;
            if (rest != null) {
              double left = MathArrays.safeNorm(rest);
              boolean stalled = damping == 1 && tiny && left > length / 2;
              if (stalled
                  || left <= (1 - damping / 4) * length
                  || next.norm < (1 - damping / 4) * point.norm) {
                Reached reached =
                    damping == 1 ? reuse(jacobian, next, rest, length) : new Reached(next, rest);
                record(reached.point, damping);
                if (stalled || (damping == 1 && isSmall(reached.rest, reached.point.x))) {
                  return new Point(held(reached.point.less(1, reached.rest)));
                }
                point = reached.point;
                break;
              }
            }
            if (damping < LEAST_DAMPING) {
              throw failure(
                  "no part of its step leads closer to a root. There may be none near the start; try another start, or reach the parameters in smaller stages");
            }
          }
        } catch (UnsuitableMatrixException e) {
          if (point.norm == 0 && Arrays.equals(point.x, held(point.x.clone()))) {
            return point;
          }
          throw failure(
              "its Jacobian cannot be solved with. Try another start, or add the conditions that it lacks. "
                  + e.getMessage());
        }
      }
      throw failure(
          "it has not converged. Try a closer start, reach the parameters in smaller stages, or allow more steps with Newton.DEFAULT.withMaxSteps");
    }

    /**
     * Goes on with the same Jacobian while that shrinks the corrections fast, which spares
     * factorisations.
     */
    private Reached reuse(LinearProblem jacobian, Point point, double[] rest, double before) {
      double length = MathArrays.safeNorm(rest);
      if (length > FAST * before || isSmall(rest, point.x)) {
        return new Reached(point, rest);
      }
      Point next = new Point(point.less(1, rest));
      double[] after = Double.isFinite(next.norm) ? next.correction(jacobian) : rest;
      return MathArrays.safeNorm(after) < length
          ? reuse(jacobian, next, after, length)
          : new Reached(point, rest);
    }

    private double[] held(double[] x) {
      double[] values = condition.values();
      IntStream.range(0, fixed.length).forEach(k -> x[fixed[k]] = values[k]);
      return x;
    }

    /** A part that tends to zero is measured against the whole, or against the start. */
    private boolean isSmall(double[] correction, double[] x) {
      double floor = 1e-4 * Math.max(MathArrays.safeNorm(x), MathArrays.safeNorm(start));
      return space.leaves().stream()
          .allMatch(
              leaf -> {
                int end = leaf.firstDof() + leaf.space().dim();
                return MathArrays.safeNorm(Arrays.copyOfRange(correction, leaf.firstDof(), end))
                    <= tolerance
                        * Math.max(
                            floor,
                            MathArrays.safeNorm(Arrays.copyOfRange(x, leaf.firstDof(), end)));
              });
    }

    private void record(Point point, double damping) {
      if (monitor != null) {
        monitor.step(history.size(), point.norm, damping);
      } else if (System.nanoTime() - began > QUIET_NANOS) {
        Notices.say(
            "Newton, step %s: the residual is %s%s.",
            history.size(),
            Numbers.format(point.norm, 3),
            damping < 1 ? ", after " + Numbers.format(damping) + " of a full step" : "");
      }
      history.add(point.norm);
    }

    private ComputationException failure(String cause) {
      return ComputationException.of(
          "Newton's method failed after %s steps: %s The residuals were %s.",
          history.size() - 1,
          cause.endsWith(".") ? cause : cause + ".",
          history.stream().map(norm -> Numbers.format(norm, 3)).collect(Collectors.joining(", ")));
    }
  }
}
