package org.whittle.field.internal.power;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.whittle.linalg.Block;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.rational.PartialFractions;

/**
 * c M^-1 b + sum of w_j (K + s_j M)^-1 b with any solver, prepared once or anew for each
 * application.
 */
final class SolverSum implements UnaryOperator<List<Block>> {
  private final List<Double> weights = new ArrayList<>();
  private final List<Supplier<PreparedSolver>> systems = new ArrayList<>();

  SolverSum(
      SparseMatrix stiffness,
      SparseMatrix mass,
      PartialFractions fractions,
      LinearSolver solver,
      boolean keep) {
    if (fractions.constant() != 0) {
      add(fractions.constant(), () -> solver.prepare(mass), keep);
    }
    for (int j = 0; j < fractions.shifts().length; j++) {
      double shift = fractions.shifts()[j];
      // Dividing through keeps the entries of a hugely shifted system in range.
      boolean large = shift > 1e100;
      add(
          fractions.weights()[j] / (large ? shift : 1),
          () ->
              solver.prepare(large ? mass.plus(1 / shift, stiffness) : stiffness.plus(shift, mass)),
          keep);
    }
  }

  private void add(double weight, Supplier<PreparedSolver> system, boolean keep) {
    PreparedSolver kept = keep ? system.get() : null;
    weights.add(weight);
    systems.add(kept == null ? system : () -> kept);
  }

  @Override
  public List<Block> apply(List<Block> loads) {
    List<Block> sums = loads.stream().map(load -> new Block(load.rows(), load.columns())).toList();
    for (int j = 0; j < systems.size(); j++) {
      PreparedSolver system = systems.get(j).get();
      for (int b = 0; b < loads.size(); b++) {
        sums.get(b).add(weights.get(j), system.solve(loads.get(b)));
      }
    }
    return sums;
  }
}
