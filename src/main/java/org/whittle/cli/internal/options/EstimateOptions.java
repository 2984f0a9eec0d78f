package org.whittle.cli.internal.options;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Matern;
import org.whittle.field.MaternEstimator;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.field.MaternFit;
import org.whittle.field.Measurements;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import picocli.CommandLine.Option;

/** The options that say which model is kriged with: a given one, or one that is estimated. */
public final class EstimateOptions {
  @Option(
      names = "--estimate",
      order = 50,
      description =
          "Estimate range, sigma, noise and mean, and nu if it is not given, by maximum likelihood. Given values are starting values.")
  private boolean estimate;

  @Option(
      names = "--fix",
      order = 51,
      split = ",",
      paramLabel = "NAMES",
      hideParamSyntax = true,
      description =
          "With --estimate: those of range, sigma, noise and mean that keep their given values.")
  private List<Parameter> fix = new ArrayList<>();

  @Option(
      names = "--estimate-anisotropy",
      order = 52,
      description = "With --estimate, in 2D: the anisotropy's ratio and angle too.")
  private boolean anisotropy;

  @Option(
      names = "--scales",
      order = 53,
      paramLabel = "N",
      description =
          "2 for the sum of two Matern fields (default: 1). Unless they are estimated, --range and --sigma list a value for each.")
  private int scales = 1;

  public void check() {
    if (!estimate && (anisotropy || !fix.isEmpty())) {
      throw InvalidInputException.of(
          "%s has a meaning only with --estimate. Add that, or leave it out.",
          anisotropy ? "--estimate-anisotropy" : "--fix");
    } else if (scales != 1 && scales != 2) {
      throw InvalidInputException.of("--scales is %s, but it must be 1 or 2.", scales);
    }
  }

  /** With the space that the formulas are written on, and that an estimate may depend on. */
  public ConditionedModel model(
      MaternOptions field,
      Measurements data,
      @Nullable Double noise,
      FunctionSpace space,
      Console console) {
    if (!estimate) {
      if (data.trend().isPresent() && field.hasConstantMean()) {
        Notices.say("--mean has no effect beside --trend, which estimates its own constant.");
      }
      return ConditionedModel.of(
          field.scales(space.mesh(), scales), data, noise == null ? 0 : noise);
    }
    MaternEstimator estimator =
        withGiven(MaternEstimator.of(data), field, noise, space.mesh())
            .like(field.shape(space.mesh()))
            .on(space)
            .withProgress(console.progress());
    estimator = anisotropy ? estimator.withFreeAnisotropy() : estimator;
    MaternFit fit = (scales == 2 ? estimator.withSecondScale(field.lastNu()) : estimator).fit();
    console.interim("estimates: " + flags(fit.model()));
    console.line(
        "estimation",
        "%s, at a log-likelihood of %s after %s evaluations"
            .formatted(fit.status(), Numbers.format(fit.logLikelihood(), 7), fit.evaluations()));
    console.put("status", fit.status().toString());
    console.put("maximumLogLikelihood", fit.logLikelihood());
    console.put("evaluations", fit.evaluations());
    return fit.model();
  }

  private MaternEstimator withGiven(
      MaternEstimator plain, MaternOptions field, @Nullable Double noise, Mesh mesh) {
    Map<Parameter, Double> given = field.given(scales);
    if (noise != null) {
      given.put(Parameter.NOISE, noise);
    }
    String formula = field.meanFormula();
    if (formula != null && !fix.contains(Parameter.MEAN)) {
      throw InvalidInputException.of(
          "--mean is '%s', but a mean that is estimated must be a number. Keep it with --fix mean, or estimate its terms with --trend.",
          formula);
    }
    for (Parameter parameter : fix) {
      if (!given.containsKey(parameter) && (parameter != Parameter.MEAN || formula == null)) {
        throw InvalidInputException.of(
            "--fix %s needs a value to keep. Give it with --%s.", parameter, parameter);
      }
    }
    MaternEstimator estimator =
        formula == null ? plain : plain.withMean(Expr.of(mesh, formula, Map.of()));
    for (Map.Entry<Parameter, Double> entry : given.entrySet()) {
      Parameter parameter = entry.getKey();
      estimator =
          parameter == Parameter.NU || fix.contains(parameter)
              ? estimator.withFixed(parameter, entry.getValue())
              : estimator.withStart(parameter, entry.getValue());
    }
    return estimator;
  }

  /** The options that give the model again. */
  private String flags(ConditionedModel model) {
    Function<ToDoubleFunction<Matern>, String> each =
        number ->
            model.scales().stream()
                .map(scale -> Numbers.format(number.applyAsDouble(scale), 5))
                .collect(Collectors.joining(","));
    Matern prior = model.prior();
    return "%s--nu %s --range %s --sigma %s --noise %s%s%s"
        .formatted(
            scales == 2 ? "--scales 2 " : "",
            each.apply(Matern::nu),
            each.apply(Matern::range),
            each.apply(Matern::sigma),
            Numbers.format(model.noise(), 5),
            model.data().trend().isPresent() || fix.contains(Parameter.MEAN)
                ? ""
                : " --mean " + Numbers.format(prior.mean(), 7),
            anisotropy
                ? " --anisotropy "
                    + Numbers.format(prior.anisotropyRatio(), 4)
                    + ","
                    + Numbers.format(prior.anisotropyAngle(), 4)
                : "");
  }
}
