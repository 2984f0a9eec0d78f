package org.whittle.study.internal.rates;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOperator;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Norm;
import org.whittle.study.Comparison;
import org.whittle.study.Estimate;
import org.whittle.study.Response;
import org.whittle.study.Sampling;
import org.whittle.study.StudyPlan;
import org.whittle.study.StudyResult;
import org.whittle.study.Tally;

/** Turns the tallies of a convergence study into errors and rates. */
public final class StudyAnalysis {
  private final List<Mesh> meshes;
  private final StudyPlan plan;
  private final @Nullable Response response;
  private final Norm norm;
  private final int dim;
  private final List<StudyResult.Case> cases = new ArrayList<>();
  private final List<StudyResult.StrongError> errors = new ArrayList<>();
  private final List<StudyResult.Rate> rates = new ArrayList<>();

  public StudyAnalysis(List<Mesh> meshes, StudyPlan plan, @Nullable Response response, Norm norm) {
    this.norm = norm;
    this.meshes = meshes;
    this.plan = plan;
    this.response = response;
    this.dim = meshes.get(0).tdim();
  }

  /** A thousandth of the smallest relative error that theory leads one to expect. */
  public double tolerance(double alpha, int degree) {
    Mesh finest = meshes.get(plan.last());
    double h =
        Math.pow(finest.numCells() / (dim == 3 ? 6.0 : dim), -1.0 / dim) / Math.max(1, degree);
    return Math.max(1e-12, 1e-3 * Math.pow(h, rateInL2(alpha, degree, response != null)));
  }

  public void add(double alpha, FieldModel model, StudyJob job, Tally tally, Sampling sampling) {
    RandomField field = job.sampler().fields.get(0);
    int degree = field.space().degree();
    if (norm != Norm.L2 && alpha <= dim / 2.0 + 1) {
      Notices.say(
          "At alpha %s the field has no gradient, so its error in %s does not converge. That needs alpha above d/2 + 1 = %s.",
          Numbers.format(alpha), norm, Numbers.format(dim / 2.0 + 1));
    }
    int series = 0;
    for (String quantity : response == null ? List.of("field") : List.of("field", "solution")) {
      for (Comparison comparison : Comparison.values()) {
        for (int level = plan.first(); level <= plan.last(); level++) {
          double error = Math.sqrt(Math.max(0, tally.mean(job.row(series, level))));
          errors.add(
              new StudyResult.StrongError(
                  alpha,
                  degree,
                  quantity,
                  comparison,
                  level,
                  meshes.get(level).hmax(),
                  error,
                  error == 0 ? 0 : tally.standardError(job.row(series, level)) / (2 * error)));
        }
        Estimate rate = fit(job, tally, series++);
        rates.add(
            new StudyResult.Rate(
                alpha,
                degree,
                quantity,
                comparison,
                rate.mean(),
                rate.low(),
                rate.high(),
                theory(alpha, degree, quantity.equals("solution"))));
      }
    }
    List<FeFunction> fields =
        List.copyOf(field.samples(sampling.seed(), Math.min(sampling.samples(), dim == 1 ? 5 : 1)));
    double rationalError =
        field.summary().map(FractionalOperator.Summary::rationalError).orElse(0.0);
    cases.add(
        new StudyResult.Case(
            alpha,
            degree,
            model.getClass().isSynthetic() ? "a model given by the script" : model.toString(),
            field.space().dim(),
            rationalError,
            fields,
            response == null ? List.of() : fields.stream().map(response::solve).toList()));
    double smallest = Math.sqrt(tally.mean(job.row(0, plan.last()))) / norm.of(fields.get(0));
    if (rationalError > smallest / 30) {
      Notices.say(
          "At alpha %s, degree %s, the fractional power's relative error reaches %s and the field's is %s on the last level, so the approximation may bend the rates.",
          Numbers.format(alpha),
          degree,
          Numbers.format(rationalError, 2),
          Numbers.format(smallest, 2));
    }
  }

  public StudyResult result(String family, Sampling sampling) {
    return new StudyResult(
        meshes.get(0),
        family,
        plan,
        sampling.samples(),
        sampling.seed(),
        List.copyOf(cases),
        List.copyOf(errors),
        List.copyOf(rates),
        norm);
  }

  /** A gradient costs one order. A rate of 0 means that the limit has no gradient. */
  private double theory(double alpha, int degree, boolean solution) {
    return Math.max(0, rateInL2(alpha, degree, solution) - (norm == Norm.L2 ? 0 : 1));
  }

  private double rateInL2(double alpha, int degree, boolean solution) {
    return Math.min(alpha - dim / 2.0 + (solution ? 1 : 0), degree + 1.0);
  }

  /** A level halves h, so against h^2 the mean squared errors have the errors' own slope. */
  private Estimate fit(StudyJob job, Tally tally, int series) {
    int[] fitted = IntStream.rangeClosed(plan.fitFirst(), plan.fitLast()).toArray();
    double[] means =
        Arrays.stream(fitted).mapToDouble(l -> tally.mean(job.row(series, l))).toArray();
    return Slope.fit(
        Arrays.stream(fitted).mapToDouble(l -> Math.pow(4, -l)).toArray(),
        means,
        (l, m) -> tally.mean(job.productRow(series, fitted[l], fitted[m])) - means[l] * means[m],
        tally.count());
  }
}
