package org.whittle.inverse.internal.mode;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Measurements;
import org.whittle.form.FeFunction;
import org.whittle.inverse.ForwardModel;
import org.whittle.linalg.DenseVectors;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.space.FunctionSpace;

/** Observed values y of a model's solution, with all residuals in units of the noise. */
public final class Observations {
  /** A field, its solution u, and the residuals (P u - y) / s. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Fit(FeFunction field, FeFunction solution, double[] residuals) {
    public double cost() {
      return DenseVectors.dot(residuals, residuals) / 2;
    }
  }

  final ForwardModel model;

  /** P / s. */
  final SparseMatrix evaluation;

  private final double[] scaled;

  /** The component of the solution that was observed is -1 if none was named. */
  public Observations(
      ForwardModel model, FunctionSpace space, Measurements data, double noise, int component) {
    int components = space.valueSize();
    if (component >= components || (component < 0 && components > 1)) {
      throw InvalidInputException.of(
          "The solution has %s components. Name the one that was observed, from 0 to %s, with observing(component).",
          components, components - 1);
    }
    Triplets choice = new Triplets(data.size(), data.size() * components);
    for (int i = 0; i < data.size(); i++) {
      choice.add(i, i * components + Math.max(0, component), 1 / noise);
    }
    this.model = model;
    evaluation = choice.toMatrix().times(data.evaluation(space));
    scaled = MathArrays.scale(1 / noise, data.values());
  }

  public int size() {
    return scaled.length;
  }

  public Fit fit(FeFunction field) {
    return fit(field, model.solve(field));
  }

  /** The fit of each field, or null where the model cannot be solved. */
  public List<@Nullable Fit> fitEach(List<FeFunction> fields) {
    Map<Integer, FeFunction> solved = model.solveTogether(fields);
    List<@Nullable Fit> fits = new ArrayList<>();
    for (int k = 0; k < fields.size(); k++) {
      FeFunction solution = solved.get(k);
      fits.add(solution != null ? fit(fields.get(k), solution) : tryFit(fields.get(k)));
    }
    return fits;
  }

  /** Null if the field is so far out that the model cannot be solved. */
  @Nullable Fit tryFit(FeFunction field) {
    try {
      Fit fit = fit(field);
      return Double.isFinite(fit.cost()) ? fit : null;
    } catch (ComputationException | UnsuitableMatrixException e) {
      return null;
    }
  }

  private Fit fit(FeFunction field, FeFunction solution) {
    return new Fit(
        field, solution, MathArrays.ebeSubtract(evaluation.times(solution.values()), scaled));
  }
}
