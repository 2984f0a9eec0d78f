package org.whittle.field.internal.kriging;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Kriging;
import org.whittle.field.Noise;
import org.whittle.field.Sites;
import org.whittle.field.Trend;
import org.whittle.field.internal.trend.Design;
import org.whittle.field.internal.trend.Formulas;
import org.whittle.field.internal.trend.Regression;
import org.whittle.linalg.Block;

/**
 * Kriging with a known mean m and a trend F b. With K the {@link SimpleKriging} and g = f - K F,
 *
 * <pre>
 * mean = m + f^T b + K (y - m - F b),   variance = that of K + g^T S g.
 * </pre>
 */
public final class UniversalKriging {
  private final ConditionedModel model;
  private final SimpleKriging simple;
  private final Design design;
  private final Regression regression;
  private final double[] coefficients;
  private final double[] residuals;

  /** The residuals, and then F. */
  private final Block columns;

  private final Kriging.Approximation approximation;

  public UniversalKriging(ConditionedModel model, SimpleKriging simple) {
    this.model = model;
    this.simple = simple;
    design = new Design(model.data());
    regression = new Regression(design.atData(), simple::solve);
    double[] values =
        MathArrays.ebeSubtract(
            model.data().values(), Formulas.mean(model.prior(), model.data().points()));
    coefficients = regression.coefficients(values);
    residuals = Regression.add(-1, design.atData(), coefficients, values);
    columns =
        Block.ofColumns(Stream.concat(Stream.of(residuals), design.atData().stream()).toList());
    approximation = simple.calibrate(residuals);
  }

  public SimpleKriging simple() {
    return simple;
  }

  public Design design() {
    return design;
  }

  public Regression regression() {
    return regression;
  }

  public Kriging.Approximation approximation() {
    return approximation;
  }

  public List<Trend.Coefficient> trend() {
    return design.coefficients(coefficients, regression.covariance());
  }

  /** The measurements less their mean and trend. */
  public double[] residuals() {
    return residuals.clone();
  }

  public double logLikelihood() {
    Block column = Block.ofColumns(List.of(residuals));
    return -(simple.solve(column).dots(column)[0]
            + simple.logDeterminant()
            + residuals.length * Math.log(2 * Math.PI))
        / 2;
  }

  /** The kriged residuals alone. */
  public double[] residualsAt(List<double[]> points) {
    return simple.predict(points, Block.ofColumns(List.of(residuals)), false).values().column(0);
  }

  /** Unless it is strict, a site that lacks a covariate gets NaN. */
  public List<Kriging.Prediction> predict(Sites sites, boolean strict) {
    Parts parts = parts(sites, strict, true);
    return IntStream.range(0, sites.size())
        .mapToObj(
            i ->
                new Kriging.Prediction(
                    parts.means()[i],
                    Math.sqrt(parts.variances()[i] + regression.variance(parts.gaps(), i))))
        .toList();
  }

  public double[] means(Sites sites) {
    return parts(sites, true, false).means();
  }

  /** With P = C^-1 - C^-1 F S F^T C^-1, the error is (P y)_i / P_ii and its variance 1 / P_ii. */
  public List<Kriging.Prediction> leaveOneOut() {
    SimpleKriging.Estimates solved = simple.precisions(columns);
    List<double[]> all = solved.values().toColumns();
    double[] values = model.data().values();
    List<Kriging.Prediction> predictions = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      double precision = solved.variances()[i] - regression.variance(all.subList(1, all.size()), i);
      // The only measurement of a category cannot be predicted from the others.
      double variance = precision > 1e-9 * solved.variances()[i] ? 1 / precision : Double.NaN;
      predictions.add(
          new Kriging.Prediction(
              values[i] - all.get(0)[i] * variance,
              Math.sqrt(Math.max(0, variance - model.noise() * model.noise()))));
    }
    return predictions;
  }

  /** A conditional sample is the mean plus the error in kriging an unconditional one. */
  public Function<Noise, List<double[]>> sampler(
      List<double[]> leading, Sites sites, boolean strict) {
    Parts parts = parts(sites, strict, false);
    List<double[]> points = sites.points();
    Function<Noise, SimpleKriging.Draw> unconditional = simple.sampler(leading, points);
    return noise -> {
      SimpleKriging.Draw draw = unconditional.apply(noise);
      draw.atPoints().add(-1, simple.predict(points, draw.atData(), false).values());
      List<double[]> samples = draw.atPoints().toColumns();
      List<double[]> atData = draw.atData().toColumns();
      for (int k = 0; k < samples.size(); k++) {
        Design.add(1, parts.means(), samples.get(k));
        Regression.add(-1, parts.gaps(), regression.coefficients(atData.get(k)), samples.get(k));
      }
      return samples;
    };
  }

  /** The gaps are the columns of g. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Parts(double[] means, double[] variances, List<double[]> gaps) {}

  private Parts parts(Sites sites, boolean strict, boolean withVariances) {
    List<double[]> terms = design.at(sites, strict);
    List<double[]> points = sites.points();
    SimpleKriging.Estimates kriged = simple.predict(points, columns, withVariances);
    List<double[]> all = kriged.values().toColumns();
    double[] means = MathArrays.ebeAdd(all.get(0), Formulas.mean(model.prior(), points));
    return new Parts(
        Regression.add(1, terms, coefficients, means),
        kriged.variances(),
        IntStream.range(0, terms.size())
            .mapToObj(k -> MathArrays.ebeSubtract(terms.get(k), all.get(k + 1)))
            .toList());
  }
}
