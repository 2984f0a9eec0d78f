package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.internal.kriging.KrigingMesh;
import org.whittle.field.internal.kriging.MeshKriging;
import org.whittle.field.internal.kriging.Rows;
import org.whittle.field.internal.kriging.Scores;
import org.whittle.field.internal.kriging.UniversalKriging;
import org.whittle.form.FeFunction;
import org.whittle.io.Raster;
import org.whittle.linalg.Block;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;
import org.whittle.space.FunctionSpace;

/**
 * Maps and predictions of a field given measurements. A stationary field is kriged with its
 * covariance itself, and a mesh only carries the maps. On a surface, with another boundary, or with
 * a range or sigma that varies, the field is the SPDE's, plus the variance that its mesh leaves
 * out. As a random field it draws conditional samples. Standard deviations are the field's, without
 * the measurements' noise.
 */
public final class Kriging implements RandomField {
  /** The conditional mean and standard deviation at a point. */
  public record Prediction(double mean, double sd) {
    /** The probability that the field exceeds a value. */
    public double exceedance(double value) {
      return Double.isNaN(mean + sd)
          ? Double.NaN
          : sd == 0 ? (mean > value ? 1 : 0) : Erf.erfc((value - mean) / sd / Math.sqrt(2)) / 2;
    }

    /** The value below which the field lies with this probability. */
    public double quantile(double probability) {
      return mean + sd * Math.sqrt(2) * Erf.erfInv(2 * probability - 1);
    }

    /** The mean of exp(field), for measurements whose logarithms were kriged. */
    public double lognormalMean() {
      return Math.exp(mean + sd * sd / 2);
    }
  }

  /**
   * How well measurements are predicted. The intervals and the score allow for their noise.
   *
   * @param coverage the share inside their 95% intervals
   * @param crps the mean continuous ranked probability score: the smaller the better
   */
  public record Validation(
      int count,
      double rootMeanSquareError,
      double coverage,
      double meanAbsoluteError,
      double crps) {
    public Validation(int count, double rootMeanSquareError, double coverage) {
      this(count, rootMeanSquareError, coverage, Double.NaN, Double.NaN);
    }

    /** For one prediction of each value. Pairs with a NaN are left out. */
    public static Validation of(double[] values, List<Prediction> predictions, double noise) {
      return Scores.of(values, predictions, noise);
    }
  }

  /**
   * The errors of an approximation as the run measured them, in root mean square at some probes;
   * NaN where they are not known. On a mesh, sd is the share that its closed form puts back.
   *
   * @param mean in standard deviations
   * @param sd as a share of itself
   * @param logLikelihood what the approximation is expected to take from it
   */
  public record Approximation(double mean, double sd, double logLikelihood) {}

  /** What becomes of a point outside the maps. */
  private enum Outside {
    PREDICTED,
    MISSING,
    REFUSED
  }

  private final ConditionedModel model;
  private final KrigingPlan plan;
  private final Outside outside;
  private final List<double[]> targets;
  private final UniversalKriging predictor;
  private final Memo memo = new Memo();

  private Kriging(
      ConditionedModel model, KrigingPlan plan, Outside outside, List<double[]> targets) {
    this.model = model;
    this.plan = plan;
    this.outside =
        outside == Outside.PREDICTED && plan.solved() != null ? Outside.REFUSED : outside;
    this.targets = targets.stream().filter(this::covers).map(double[]::clone).toList();
    MeshKriging solved = plan.solved();
    predictor = solved == null ? model.exact() : new UniversalKriging(model, solved);
  }

  public static Kriging on(ConditionedModel model, FunctionSpace space) {
    return on(model, space, List.of());
  }

  /**
   * With the targets, the points where predictions will be asked. Samples there agree with the
   * maps'.
   */
  public static Kriging on(ConditionedModel model, FunctionSpace space, List<double[]> targets) {
    model.data().requireLike(Sites.of(targets));
    return new Kriging(model, KrigingPlan.on(model, space), Outside.REFUSED, targets);
  }

  /** On a box around the measurements and the targets. */
  public static Kriging around(ConditionedModel model, List<double[]> targets) {
    model.data().requireLike(Sites.of(targets));
    return new Kriging(model, KrigingPlan.meshed(model, null, targets), Outside.PREDICTED, targets);
  }

  /**
   * A grid just around the measurements and the targets, on which formulas can be defined.
   *
   * @hidden
   */
  public static Mesh box(Measurements data, List<double[]> targets) {
    return KrigingMesh.around(data, targets, data.dim() == 1 ? 1000 : 4096);
  }

  /** Inside an outline. Predictions beyond it are NaN. */
  public static Kriging inside(ConditionedModel model, Outline outline, List<double[]> targets) {
    if (model.data().dim() != 2) {
      throw InvalidInputException.of(
          "An outline needs measurements with 2 coordinates, but these have %s.",
          model.data().dim());
    }
    model.data().requireLike(Sites.of(targets));
    return new Kriging(
        model, KrigingPlan.meshed(model, outline, targets), Outside.MISSING, targets);
  }

  public ConditionedModel model() {
    return model;
  }

  /** The space of the maps and the samples. */
  @Override
  public FunctionSpace space() {
    return plan.space();
  }

  /**
   * The SPDE's field given the measurements, which is solved for at the first call if it is not in
   * use.
   */
  public ConditionedField field() {
    MeshKriging solved = plan.solved();
    return memo.get(
        "field",
        () ->
            solved == null
                ? model.on(space())
                : new ConditionedField(solved, model.data(), solved.prior().space(), null));
  }

  /** How it conditions: "dense", "neighbours", "mesh" or "sparse precision". */
  public String method() {
    return predictor.simple().method();
  }

  /**
   * Whether it conditions its field, be that the covariance's or a discrete one, with no
   * approximation.
   */
  public boolean isExact() {
    return predictor.simple().isExact();
  }

  public Approximation approximation() {
    return predictor.approximation();
  }

  /** At the estimates of a trend's coefficients. */
  public double logLikelihood() {
    return memo.get("likelihood", predictor::logLikelihood);
  }

  /** The trend's coefficients, the constant first; none without a trend. */
  public List<Trend.Coefficient> trend() {
    return predictor.trend();
  }

  /** Of the measurements less their mean and trend, beside the model's. */
  public Variogram variogram() {
    return memo.get("variogram", () -> Variogram.of(model, predictor.residuals()));
  }

  /**
   * The trend's covariates that have no raster. If there are any, only {@link #residual} can be
   * mapped.
   */
  public List<String> unmappedCovariates() {
    return predictor.design().unmapped();
  }

  /** The kriged departure from the mean and the trend. */
  public FeFunction residual() {
    return memo.get(
        "residual",
        () ->
            FeFunction.of(space(), predictor.residualsAt(Arrays.asList(space().dofCoordinates()))));
  }

  /**
   * A number from the prediction at each node. It is NaN where a covariate's raster has no value.
   */
  public FeFunction map(ToDoubleFunction<Prediction> number) {
    List<Prediction> all =
        memo.get("nodes", () -> predictor.predict(ConditionedField.nodes(space()), false));
    return FeFunction.of(space(), all.stream().mapToDouble(number).toArray());
  }

  /**
   * The same, predicted at the centres of the square cells that {@link Raster#covering cover} the
   * maps.
   */
  public Raster raster(double cell, ToDoubleFunction<Prediction> number) {
    Raster grid = memo.recent(cell, () -> Raster.covering(space().mesh(), cell));
    List<double[]> centres = grid.centres();
    List<Prediction> all =
        memo.recent(List.of(cell), () -> predictor.predict(Sites.of(centres), false));
    return grid.withValues(centres, all.stream().mapToDouble(number).toArray());
  }

  public FeFunction mean() {
    return map(Prediction::mean);
  }

  /** The variance at each node, computed at the first call. */
  public Variances nodalVariances() {
    double[] values = map(p -> p.sd() * p.sd()).values();
    double share = plan.solved() == null ? 2 * approximation().sd() : 0;
    return new Variances(
        values,
        share * Arrays.stream(values).filter(Double::isFinite).max().orElse(0),
        Variances.Method.SOLVES);
  }

  /** At each node. Between nodes, {@link #predict} is more accurate. */
  public FeFunction standardDeviation() {
    return map(Prediction::sd);
  }

  public Prediction predict(double... point) {
    return predict(List.of(point)).get(0);
  }

  public List<Prediction> predict(List<double[]> points) {
    return predict(Sites.of(points));
  }

  /** At points that bring the trend's covariates. */
  public List<Prediction> predict(Sites sites) {
    int[] served = served(sites);
    Prediction[] all = new Prediction[sites.size()];
    Arrays.fill(all, new Prediction(Double.NaN, Double.NaN));
    if (served.length > 0) {
      List<Prediction> found = predictor.predict(sites.select(served), true);
      IntStream.range(0, served.length).forEach(k -> all[served[k]] = found.get(k));
    }
    return List.of(all);
  }

  /** The values of samples 0 to count - 1 at the points, one array for each sample. */
  public List<double[]> samplesAt(List<double[]> points, long seed, int count) {
    return samplesAt(Sites.of(points), seed, count);
  }

  public List<double[]> samplesAt(Sites sites, long seed, int count) {
    int[] served = served(sites);
    Numbers.requireNonNegative("The number of samples", count);
    List<double[]> samples =
        Stream.generate(() -> DoubleStream.generate(() -> Double.NaN).limit(sites.size()).toArray())
            .limit(count)
            .toList();
    if (served.length > 0 && count > 0) {
      Sites used = sites.select(served);
      var sampler = source(used.points()).sampler(targets, used, true);
      long room =
          Budget.WORK.count(
              64.0 * Noise.BLOCK * (space().dim() + model.data().size() + served.length));
      int batch = Math.max(batchSize(), Noise.BLOCK * (int) Math.min(8, room));
      for (int first = 0; first < count; first += batch) {
        int index = first;
        for (double[] found :
            sampler.apply(new Noise(seed, first, Math.min(batch, count - first)))) {
          double[] sample = samples.get(index++);
          IntStream.range(0, served.length).forEach(k -> sample[served[k]] = found[k]);
        }
      }
    }
    return samples;
  }

  /** Compares the predictions with measurements that they did not use. */
  public Validation validate(Measurements held) {
    return Validation.of(held.values(), predict(held.sites()), model.noise());
  }

  /** Each measurement's place as the others predict it, with the trend estimated anew. */
  public List<Prediction> leaveOneOut() {
    return memo.get("left out", () -> List.copyOf(predictor.leaveOneOut()));
  }

  /** The scores of {@link #leaveOneOut}. */
  public Validation crossValidate() {
    Validation scores = Validation.of(model.data().values(), leaveOneOut(), model.noise());
    if (scores.count() < model.data().size()) {
      Notices.say(
          "Cross-validation leaves out %s of the measurements: without such a one, as the only one of its category, the trend is not determined.",
          model.data().size() - scores.count());
    }
    return scores;
  }

  @Override
  public List<Block> draw(Noise noise) {
    Function<Noise, List<double[]>> sampler =
        memo.get(
            "sampler",
            () -> source(targets).sampler(targets, ConditionedField.nodes(space()), false));
    return Rows.split(sampler.apply(noise));
  }

  @Override
  public int batchSize() {
    MeshKriging solved = plan.solved();
    return solved == null ? Noise.BLOCK : solved.prior().batchSize();
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return Optional.ofNullable(plan.solved()).flatMap(solved -> solved.prior().summary());
  }

  private UniversalKriging source(List<double[]> points) {
    return points.stream().allMatch(this::covers)
        ? plan.sampling(model, predictor, points, memo)
        : predictor;
  }

  private boolean covers(double[] point) {
    return model.data().spellings(point).stream()
        .anyMatch(x -> space().mesh().locator().find(x).isPresent());
  }

  /** The indices of the sites that get a prediction. */
  private int[] served(Sites sites) {
    model.data().requireLike(sites);
    int[] served =
        IntStream.range(0, sites.size())
            .filter(i -> outside == Outside.PREDICTED || covers(sites.point(i)))
            .toArray();
    if (served.length < sites.size() && outside == Outside.REFUSED) {
      Measurements.requireInside(space().mesh(), sites.points(), sites::where);
    } else if (served.length < sites.size()) {
      Notices.say(
          "%s of the %s points lie outside the outline, and are marked as missing.",
          sites.size() - served.length, sites.size());
    }
    return served;
  }
}
