package org.whittle.study.internal.rates;

import java.util.List;
import java.util.function.BiFunction;
import org.whittle.assembly.Assembly;
import org.whittle.core.Memo;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.linalg.Block;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.solve.Norm;
import org.whittle.space.FunctionSpace;

/** The squared errors of a block of coarse functions against a block of reference functions. */
final class LevelComparer {
  private final FunctionSpace reference;
  private final Norm norm;
  private final SparseMatrix referenceGram;

  /** Takes reference functions to their integrals against the basis of the reference's envelope. */
  private final SparseMatrix moments;

  private final Memo levels = new Memo();

  private record Level(
      SparseMatrix gram,
      PreparedSolver massSolver,
      SparseMatrix up,
      SparseMatrix down,
      SparseMatrix restriction) {}

  LevelComparer(FunctionSpace reference, Norm norm) {
    this.norm = norm;
    this.reference = reference;
    SparseMatrix referenceMass = Assembly.mass(reference);
    this.referenceGram = gram(reference, referenceMass);
    FunctionSpace envelope = reference.envelope();
    this.moments =
        envelope == reference
            ? referenceMass
            : Assembly.matrix(Form.mass(reference, envelope, Measure.CELLS));
  }

  /**
   * Binds a block of reference functions. The result maps a level's space and block to its errors,
   * by {@link Comparison}.
   */
  BiFunction<FunctionSpace, Block, List<double[]>> against(Block fine) {
    Block integrals = moments.times(fine);
    return (space, coarse) -> {
      Level level = levels.get(space, () -> level(space));
      return List.of(
          squaredDistance(level.up().times(coarse), fine, referenceGram),
          squaredDistance(
              level.massSolver().solve(level.restriction().times(integrals)), coarse, level.gram()),
          squaredDistance(level.down().times(fine), coarse, level.gram()));
    };
  }

  private Level level(FunctionSpace space) {
    SparseMatrix mass = Assembly.mass(space);
    return new Level(
        gram(space, mass),
        LinearSolver.named("auto").prepare(mass),
        reference.interpolationFrom(space),
        space.interpolationFrom(reference),
        reference.envelope().restrictionTo(space));
  }

  /** The matrix of the norm's inner product. */
  private SparseMatrix gram(FunctionSpace space, SparseMatrix mass) {
    return norm == Norm.L2
        ? mass
        : Assembly.matrix(
            norm.inner(Expr.trialFunction(space), Expr.testFunction(space)).times(Measure.CELLS));
  }

  /** Overwrites its first argument. */
  private static double[] squaredDistance(Block a, Block b, SparseMatrix gram) {
    a.add(-1, b);
    return gram.quadraticForms(a);
  }
}
