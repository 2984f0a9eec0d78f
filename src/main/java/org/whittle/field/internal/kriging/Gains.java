package org.whittle.field.internal.kriging;

import org.whittle.core.Budget;
import org.whittle.field.FractionalOperator;
import org.whittle.field.GaussianField;
import org.whittle.field.SpdeField;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.field.internal.power.Pencil;
import org.whittle.linalg.Block;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.SparseMatrix;

/**
 * Chooses how to condition a field: exactly while that is cheap, and otherwise by the cheaper way.
 */
public final class Gains {
  /** Up to this many measurements, conditioning is always exact. */
  public static final int FEW = 1000;

  /** Flops that are worth spending on exactness. */
  private static final double CHEAP = 2e10;

  private Gains() {}

  /** For measurements with errors of these variances. */
  public static Gain of(GaussianField field, SparseMatrix evaluation, double[] noise) {
    return field instanceof SpdeField spde
        ? cheaper(spde, evaluation, noise)
        : new DenseGain(field, evaluation, noise);
  }

  private static Gain cheaper(SpdeField prior, SparseMatrix evaluation, double[] noise) {
    double m = evaluation.rows();
    FractionalOperator operator = prior.operator();
    Pencil pencil = m > FEW ? operator.pencil().orElse(null) : null;
    Cholesky.Cost cost = pencil == null ? null : pencil.factorCost().orElse(null);
    if (pencil != null && cost != null) {
      double dense = 16 * m * pencil.power().solves() * cost.entries() + m * m * m;
      if (dense > CHEAP) {
        MarkovGain.Plan plan = MarkovGain.Plan.of(pencil, 2 * operator.beta());
        double width = plan.width();
        if (plan.isStable()
            && cost.flops() * Math.pow(width, 3) < dense
            && width * width * cost.bytes() < Budget.SOLVER.bytes()) {
          SparseMatrix field =
              prior.onUnknowns(Diagonals.identity(evaluation.columns())).times(pencil.selection());
          return new MarkovGain(plan, field, evaluation, noise, typicalVariance(prior, evaluation));
        }
      }
    }
    return new DenseGain(prior, evaluation, noise);
  }

  /** The largest variance at the first few measurements. */
  private static double typicalVariance(SpdeField prior, SparseMatrix evaluation) {
    Block columns = evaluation.transpose().times(Blocks.identity(evaluation.rows(), 0));
    return Diagonals.largest(columns.dots(prior.covarianceTimes(columns)));
  }
}
