package org.whittle.field;

import java.io.Serializable;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.linalg.LinearSolver;
import org.whittle.rational.FractionalPower;
import org.whittle.rational.Spectrum;

/** How a fractional power is approximated and applied. Immutable; start from {@link #DEFAULT}. */
public final class FractionalOptions implements Serializable {
  private static final long serialVersionUID = 1;

  /** The method {@code best} at tolerance 1e-6, with the consistent mass matrix. */
  public static final FractionalOptions DEFAULT = new FractionalOptions();

  private String method = "best";
  private double tolerance = 1e-6;
  private boolean toleranceGiven;
  private @Nullable Integer order;
  private @Nullable Double step;
  private boolean lumped;
  private String solver = "auto";
  private long memory;

  private FractionalOptions() {}

  /** The id of a {@code fractionalPower} extension: best, clenshaw-lord or sinc. */
  public FractionalOptions withMethod(String id) {
    if (id.equals("circulant")) {
      throw new InvalidInputException(
          "circulant is no fractional power, but a way to draw fields on grids. It serves the commands sample, diffusion and covariance, and in Java is circulant(model).");
    }
    FractionalPower.named(id);
    return change(copy -> copy.method = id);
  }

  /** The largest relative error in lambda^-beta that {@code best} may leave. */
  public FractionalOptions withTolerance(double value) {
    if (!(value > 0 && value < 1)) {
      throw InvalidInputException.of(
          "tolerance = %s, but it must lie between 0 and 1. The default is 1e-6.",
          Numbers.format(value));
    }
    return change(
        copy -> {
          copy.tolerance = value;
          copy.toleranceGiven = true;
        });
  }

  /** The degree m of {@code clenshaw-lord}, or the number of poles of {@code best}. */
  public FractionalOptions withOrder(int value) {
    Numbers.requireAtLeast("order", value, 1);
    return change(copy -> copy.order = value);
  }

  /** The step k of {@code sinc}, in place of the one calibrated to the mesh. */
  public FractionalOptions withStep(double value) {
    Numbers.requirePositive("step", value);
    return change(copy -> copy.step = value);
  }

  /** Uses the diagonal, lumped mass matrix, for the noise too. */
  public FractionalOptions lumped() {
    return change(copy -> copy.lumped = true);
  }

  /**
   * {@code auto}, {@code chebyshev} (for a lumped mass), or the id of a solver for the shifted
   * systems.
   */
  public FractionalOptions withSolver(String id) {
    if (!id.equals("chebyshev")) {
      LinearSolver.named(id);
    }
    return change(copy -> copy.solver = id);
  }

  /**
   * The bytes that kept factors may fill. Those that do not fit are factored again for each batch.
   */
  public FractionalOptions withMemory(long bytes) {
    Numbers.requirePositive("memory", (double) bytes);
    return change(copy -> copy.memory = bytes);
  }

  public String method() {
    return method;
  }

  public double tolerance() {
    return tolerance;
  }

  public boolean isLumped() {
    return lumped;
  }

  public String solver() {
    return solver;
  }

  /** Tightens a tolerance that the user has not set. */
  FractionalOptions atLeastAsAccurateAs(double value) {
    return toleranceGiven ? this : change(copy -> copy.tolerance = Math.min(tolerance, value));
  }

  /**
   * @hidden
   */
  public FractionalPower.Request request(double beta, Spectrum spectrum, double meshWidth) {
    return new FractionalPower.Request(
        beta,
        spectrum,
        tolerance,
        order == null ? OptionalInt.empty() : OptionalInt.of(order),
        step == null ? OptionalDouble.empty() : OptionalDouble.of(step),
        meshWidth);
  }

  /**
   * Unless set, two fifths of the heap and at most 4 GB.
   *
   * @hidden
   */
  public long memory() {
    return memory > 0 ? memory : Math.min(Budget.KEPT.bytes(), 4_000_000_000L);
  }

  @Override
  public String toString() {
    return "method "
        + method
        + ", tolerance "
        + Numbers.format(tolerance)
        + (order == null ? "" : ", order " + order)
        + (step == null ? "" : ", step " + step)
        + (lumped ? ", lumped" : "")
        + ", solver "
        + solver;
  }

  private FractionalOptions change(Consumer<FractionalOptions> edit) {
    FractionalOptions copy = new FractionalOptions();
    copy.method = method;
    copy.tolerance = tolerance;
    copy.toleranceGiven = toleranceGiven;
    copy.order = order;
    copy.step = step;
    copy.lumped = lumped;
    copy.solver = solver;
    copy.memory = memory;
    edit.accept(copy);
    return copy;
  }
}
