package org.whittle.field.internal.power;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.field.FractionalOperator;
import org.whittle.field.FractionalOptions;
import org.whittle.linalg.Block;
import org.whittle.linalg.ChebyshevOperator;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.Eigenbounds;
import org.whittle.linalg.IteratedTerms;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.ShiftedSum;
import org.whittle.linalg.SolverChoice;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.plugin.Registry;
import org.whittle.rational.FractionalPower;
import org.whittle.rational.PartialFractions;
import org.whittle.rational.Spectrum;

/**
 * Chooses and sets up a way to apply (M^-1 K)^-beta M^-1: iterations for all the shifted systems if
 * those are fastest, factors if they fit, a Chebyshev polynomial if they do not and M is diagonal,
 * and otherwise multigrid.
 */
public final class FractionalPlan {
  /** The prepared operator. If it is not resident, each application repeats some set-up. */
  public record Prepared(
      UnaryOperator<List<Block>> apply, FractionalOperator.Summary summary, boolean resident) {}

  /** K and M, their copies without fixed rows, a shifted sum, and their patterns. */
  private static final double BYTES_PER_ENTRY = 60;

  private static final long MULTIGRID_BYTES_PER_ENTRY = 40;

  /** The mesh, and the loads and results of two blocks of samples. */
  private static final double BYTES_PER_ROW = 1800;

  private final SparseMatrix stiffness;
  private final SparseMatrix mass;
  private final double beta;
  private final FractionalOptions options;
  private final FractionalPower method;
  private final boolean automatic;

  /** How many systems must be prepared at once. */
  private final int systems;

  private @Nullable PreparedSolver inverse;
  public final Spectrum spectrum;
  public final PartialFractions fractions;

  /**
   * Bounds the spectrum and approximates the power on it.
   *
   * @param lowest a known lower bound of the spectrum, or 0
   * @param meshWidth the dimensionless cell size, or 0 to infer it from the spectrum
   */
  public FractionalPlan(
      SparseMatrix stiffness,
      SparseMatrix mass,
      double beta,
      FractionalOptions options,
      double lowest,
      double meshWidth) {
    this.stiffness = stiffness;
    this.mass = mass;
    this.beta = beta;
    this.options = options;
    this.automatic = options.solver().equals("auto") && !isReplaced("auto");
    // Above 1, a fractional power keeps K's own factor beside a shifted one.
    this.systems = beta > 1 && beta != Math.rint(beta) ? 2 : 1;
    method = FractionalPower.named(options.method());
    double low = lowest;
    if (low == 0 || method.needsExactLowerBound()) {
      low =
          method.needsExactLowerBound()
              ? Eigenbounds.lowest(inverse(), mass, 1e-10)
              : 0.98 * Eigenbounds.lowest(inverse(), mass, 1e-3);
      if (!(low > 0)) {
        throw new UnsuitableMatrixException(
            UnsuitableMatrixException.Reason.INDEFINITE, "The operator has a negative eigenvalue.");
      }
    }
    spectrum = new Spectrum(low, Math.max(low, Eigenbounds.upper(stiffness, mass)));
    fractions =
        method.approximate(
            options.request(
                beta, spectrum, meshWidth > 0 ? meshWidth : Math.sqrt(low / spectrum.high())));
  }

  public Prepared prepare() {
    if (options.solver().equals("chebyshev") || (automatic && prefersPolynomial())) {
      return polynomial();
    }
    if (fractions.integerPower() == 0 && inverse != null) {
      inverse.close();
    }
    Prepared sum = iterations().orElseGet(this::solves);
    int repeats = fractions.integerPower() - (isWhole() ? 1 : 0);
    if (repeats == 0) {
      return sum;
    }
    PreparedSolver power = inverse();
    SparseMatrix weight = mass;
    UnaryOperator<Block> repeat =
        start -> {
          Block load = start;
          for (int k = 0; k < repeats; k++) {
            load = weight.times(power.solve(load));
          }
          return load;
        };
    // The sum goes last, or the integer power would magnify its terms' relative errors.
    return new Prepared(loads -> sum.apply.apply(each(loads, repeat)), sum.summary, sum.resident);
  }

  private boolean isWhole() {
    return fractions.weights().length == 0 && fractions.integerPower() > 0;
  }

  /** Found only on demand, since it may take an ordering of the pattern. */
  private String solver() {
    return automatic || options.solver().equals("chebyshev")
        ? SolverChoice.factorFits(stiffness.pattern(), systems) ? "cholesky" : "multigrid"
        : options.solver();
  }

  /**
   * The sum with every term iterated. Where an integer power has its factor anyway, {@link #solves}
   * chooses better, term by term.
   */
  private Optional<Prepared> iterations() {
    boolean powered = fractions.integerPower() > 0;
    if (!automatic
        || !LinearSolver.named("cholesky").factorsInBatches()
        || isReplaced("multigrid")
        || fractions.constant() != 0
        || (powered && solver().equals("cholesky"))) {
      return Optional.empty();
    }
    double error = fractions.relativeError(beta, spectrum);
    double slack = slack(error);
    double others =
        BYTES_PER_ROW * stiffness.rows()
            + (powered ? MULTIGRID_BYTES_PER_ENTRY * stiffness.pattern().entries() : 0);
    FractionalOperator.Summary summary =
        new FractionalOperator.Summary(
            fractions.solves(),
            error + slack,
            powered ? solver() : "chebyshev",
            fractions.shifts().length);
    return IteratedTerms.all(
            stiffness,
            mass,
            fractions.weights(),
            fractions.shifts(),
            termTolerances(slack),
            freeBytes() - (long) others)
        .map(terms -> new Prepared(terms::apply, summary, true));
  }

  private double matrixBytes() {
    return BYTES_PER_ENTRY * stiffness.pattern().entries();
  }

  private long freeBytes() {
    return Budget.beside(matrixBytes() + BYTES_PER_ROW * stiffness.rows());
  }

  /** The sum by a solver. For a whole beta, that is the last of its solves. */
  private Prepared solves() {
    String solver = solver();
    boolean factored = LinearSolver.named(solver).factorsInBatches();
    long perSystem =
        factored
            ? Cholesky.cost(stiffness.pattern()).bytes()
            : MULTIGRID_BYTES_PER_ENTRY * stiffness.pattern().entries();
    Memory.require(
        (double) systems * perSystem + matrixBytes(),
        "Solving with " + stiffness + " by " + solver);
    PreparedSolver power = fractions.integerPower() > 0 ? inverse() : null;
    long room = Math.min(options.memory(), Math.max(perSystem, freeBytes()));
    long budget = Math.max(0, room - (power == null ? 0 : perSystem));
    UnaryOperator<List<Block>> sum;
    boolean resident;
    int iterated = 0;
    double error = fractions.relativeError(beta, spectrum);
    if (isWhole()) {
      resident = true;
      sum =
          loads ->
              each(
                  loads,
                  load -> scaled(fractions.constant(), Objects.requireNonNull(power).solve(load)));
    } else if (factored) {
      double slack = automatic ? slack(error) : 0;
      ShiftedSum shifted =
          ShiftedSum.of(
              stiffness,
              mass,
              fractions.constant(),
              fractions.weights(),
              fractions.shifts(),
              termTolerances(slack),
              budget);
      iterated = shifted.iteratedTerms();
      error += shifted.isExact() ? 0 : slack;
      resident = shifted.isResident();
      sum = shifted::apply;
    } else {
      resident = perSystem * fractions.solves() <= budget;
      sum = new SolverSum(stiffness, mass, fractions, LinearSolver.named(solver), resident);
    }
    if (automatic && (factored ? !resident : solver.equals("multigrid"))) {
      Notices.say(
          factored
              ? "The %s factors need %s, more than the %s set aside, so some are factored again for each batch. --memory and --solver override this."
                  .formatted(
                      fractions.solves() - iterated,
                      Memory.describe((double) perSystem * (fractions.solves() - iterated)),
                      Memory.describe((double) room))
              : "Solving the %s shifted systems by %s, without factors. --solver overrides this."
                  .formatted(fractions.solves(), solver));
    }
    return new Prepared(
        sum, new FractionalOperator.Summary(fractions.solves(), error, solver, iterated), resident);
  }

  /**
   * The relative error left for inexact solves: half the approximation's own, and no more than
   * keeps the total within the tolerance. Methods that follow no tolerance are applied exactly.
   */
  private double slack(double error) {
    return method.followsTolerance()
        ? Math.max(0, Math.min(error / 2, 0.9 * (options.tolerance() - error)))
        : 0;
  }

  /**
   * Shares the slack among the terms. A relative error e in the energy norm of term j is one of at
   * most e w_j / sqrt((lambda + s_j) (low + s_j)) in the mass norm, for a mode lambda of norm 1.
   */
  private double[] termTolerances(double slack) {
    double[] shifts = fractions.shifts();
    double[] weights = fractions.weights();
    double[] tolerances = new double[shifts.length];
    double fraction = beta - fractions.integerPower();
    for (int j = 0; slack > 0 && j < shifts.length; j++) {
      // lambda^fraction / sqrt(lambda + s) peaks here.
      double peak =
          fraction < 0.5 ? 2 * fraction * shifts[j] / (1 - 2 * fraction) : spectrum.high();
      double lambda = Math.max(spectrum.low(), Math.min(spectrum.high(), peak));
      double share =
          Math.abs(weights[j])
              * Math.pow(lambda, fraction)
              / Math.sqrt(lambda + shifts[j])
              / Math.sqrt(spectrum.low() + shifts[j]);
      tolerances[j] = slack / shifts.length / share;
    }
    return tolerances;
  }

  private boolean prefersPolynomial() {
    if (!isDiagonal(mass) || !method.followsTolerance()) {
      return false;
    }
    boolean fits =
        solver().equals("cholesky")
            && Cholesky.cost(stiffness.pattern()).bytes() * fractions.solves() <= options.memory();
    return !fits
        && ChebyshevOperator.degreeFor(
                this::power, spectrum.low(), spectrum.high(), options.tolerance())
            .isPresent();
  }

  private Prepared polynomial() {
    if (!isDiagonal(mass)) {
      throw new InvalidInputException(
          "The solver chebyshev needs a diagonal mass matrix. Add --lumped, or lumped() to the options.");
    }
    ChebyshevOperator polynomial =
        ChebyshevOperator.of(
            stiffness,
            mass.diagonal(),
            this::power,
            spectrum.low(),
            spectrum.high(),
            options.tolerance());
    if (automatic) {
      Notices.say(
          "The factors of %s would take more than %s or too long, so a Chebyshev polynomial of degree %s takes their place. --solver overrides this.",
          stiffness, Memory.describe((double) options.memory()), polynomial.degree());
    }
    return new Prepared(
        loads -> loads.stream().map(polynomial::apply).toList(),
        new FractionalOperator.Summary(0, polynomial.relativeError(), "chebyshev", 0),
        true);
  }

  private double power(double lambda) {
    return method.followsTolerance() ? Math.pow(lambda, -beta) : fractions.value(lambda);
  }

  private PreparedSolver inverse() {
    if (inverse == null) {
      inverse = LinearSolver.named(solver()).prepare(stiffness);
    }
    return inverse;
  }

  private static List<Block> each(List<Block> blocks, UnaryOperator<Block> step) {
    return Parallel.map(blocks.size(), b -> step.apply(blocks.get(b)));
  }

  private static Block scaled(double factor, Block block) {
    double[] data = block.data();
    for (int k = 0; factor != 1 && k < data.length; k++) {
      data[k] *= factor;
    }
    return block;
  }

  public static boolean isDiagonal(SparseMatrix matrix) {
    return matrix.pattern().entries() == matrix.rows();
  }

  private static boolean isReplaced(String id) {
    return Registry.current().extensions("solver").stream()
        .anyMatch(extension -> id.equals(extension.replaces()));
  }
}
