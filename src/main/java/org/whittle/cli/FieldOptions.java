package org.whittle.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.Boundary;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.FieldModel;
import org.whittle.field.KarhunenLoeve;
import org.whittle.field.KarhunenLoeveField;
import org.whittle.field.Markov;
import org.whittle.field.Matern;
import org.whittle.field.PivotedCholesky;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.field.RandomField;
import org.whittle.field.Spde;
import org.whittle.form.Expr;
import org.whittle.form.Scalar;
import org.whittle.mesh.Mesh;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The options that give a field, as an SPDE, by Matern parameters, by a polynomial or by its
 * covariance.
 */
final class FieldOptions {
  @Option(
      names = "--alpha",
      order = 10,
      split = ",",
      paramLabel = "A",
      hideParamSyntax = true,
      description = "An SPDE field (kappa^2 - Laplace)^(A/2) (tau T) = white noise; A > d/2.")
  private List<Double> alphas = new ArrayList<>();

  @Option(
      names = "--beta",
      order = 11,
      split = ",",
      paramLabel = "B",
      hideParamSyntax = true,
      description = "The same, by its exponent B = A/2.")
  private List<Double> betas = new ArrayList<>();

  @Option(
      names = "--kappa",
      order = 12,
      paramLabel = "K",
      description = "The SPDE's kappa (default: 0), or a Matern field's sqrt(8 nu) / range.")
  private @Nullable Double kappa;

  @Option(
      names = "--tau",
      order = 13,
      paramLabel = "T",
      description = "The SPDE's tau (default: 1).")
  private @Nullable Double tau;

  @Option(
      names = "--field-source",
      order = 14,
      paramLabel = "FORMULA",
      description = "A deterministic source g beside the SPDE's noise.")
  private @Nullable String source;

  @Option(
      names = "--nu",
      order = 15,
      split = ",",
      paramLabel = "NU",
      hideParamSyntax = true,
      description = "A Matern field of this smoothness.")
  private List<Double> nus = new ArrayList<>();

  @Option(
      names = "--range",
      order = 16,
      paramLabel = "R",
      description = "Its range, in the mesh's units: a number or a formula.")
  private @Nullable String range;

  @Option(
      names = "--sigma",
      order = 17,
      paramLabel = "S",
      description = "Its standard deviation (default: 1): a number or a formula.")
  private @Nullable String sigma;

  @Option(
      names = "--mean",
      order = 18,
      paramLabel = "M",
      description = "Its mean (default: 0): a number or a formula.")
  private @Nullable String mean;

  @Option(
      names = "--anisotropy",
      order = 19,
      split = ",",
      paramLabel = "RATIO,ANGLE",
      hideParamSyntax = true,
      description =
          "In 2D: the range holds along ANGLE, in degrees from x, and is RATIO times shorter across.")
  private List<Double> anisotropy = new ArrayList<>();

  @Option(
      names = "--boundary",
      order = 20,
      paramLabel = "KIND",
      description =
          "dirichlet (an SPDE's default), neumann, robin, or stationary (a Matern field's default).")
  private @Nullable Boundary boundary;

  @Option(
      names = "--polynomial",
      order = 21,
      split = ",",
      paramLabel = "C0,C1,...",
      hideParamSyntax = true,
      description =
          "A Markov field P(-Laplace)^(1/2) T = white noise, with P(x) = C0 + C1 x + ...; its boundary is neumann by default.")
  private List<Double> polynomial = new ArrayList<>();

  @Option(
      names = "--covariance",
      order = 22,
      paramLabel = "KIND",
      description =
          "A Karhunen-Loeve expansion of this covariance: gaussian or exponential with --length, or matern with --nu and --range. It takes --sigma and --mean; --tolerance is the share of the variance left out.")
  private @Nullable Kernel kernel;

  @Option(names = "--length", order = 23, paramLabel = "L", description = "Its correlation length.")
  private @Nullable Double length;

  @Option(
      names = "--max-rank",
      order = 24,
      paramLabel = "M",
      description = "Its rank cap (default: " + PivotedCholesky.DEFAULT_MAX_RANK + ").")
  private @Nullable Integer maxRank;

  @Mixin final MethodOptions method = new MethodOptions();

  /** The one field that the options give. */
  FieldModel model(Mesh mesh) {
    if (kernel != null) {
      return expansion(mesh, kernel);
    }
    if (!polynomial.isEmpty()) {
      return polynomial();
    }
    List<FieldModel> models = models(mesh, List.of());
    if (models.size() != 1) {
      throw new InvalidInputException(
          models.isEmpty()
              ? "No field is given. Give a Matern field, as in --nu 1 --range 0.2, or an SPDE, as in --beta "
                  + Numbers.format(mesh.tdim() / 4.0 + 0.25)
                  + "."
              : "This command takes one field, but the options list "
                  + models.size()
                  + ". Only study takes lists.");
    }
    return models.get(0);
  }

  /**
   * Each {@link Spde} or {@link Matern} that the options list, or else SPDEs of the default alphas.
   */
  List<FieldModel> models(Mesh mesh, List<Double> defaultAlphas) {
    if (kernel != null || !polynomial.isEmpty()) {
      throw new InvalidInputException(
          "This command takes an SPDE or a Matern field, not --covariance or --polynomial. Give --alpha or --nu.");
    }
    if (length != null || maxRank != null) {
      throw new InvalidInputException(
          "--length and --max-rank belong to a Karhunen-Loeve expansion. Give --covariance, or for a Matern field use --range.");
    }
    if (Stream.of(alphas, betas, nus).filter(list -> !list.isEmpty()).count() > 1) {
      throw new InvalidInputException(
          "--alpha, --beta and --nu each set the smoothness. Give only one of them.");
    }
    if (!nus.isEmpty()) {
      return nus.stream().<FieldModel>map(nu -> matern(mesh, nu)).toList();
    }
    if (range != null || sigma != null || mean != null || !anisotropy.isEmpty()) {
      throw new InvalidInputException(
          "--range, --sigma, --mean and --anisotropy belong to a Matern field. Give --nu, or for an SPDE use --kappa and --tau.");
    }
    Stream<Double> exponents =
        !betas.isEmpty()
            ? betas.stream()
            : (alphas.isEmpty() ? defaultAlphas : alphas)
                .stream().map(alpha -> Numbers.requirePositive("--alpha", alpha) / 2);
    return exponents.<FieldModel>map(beta -> spde(mesh, beta)).toList();
  }

  /** The field that the options give, which must have a sparse precision. */
  Markov markov(Mesh mesh) {
    FieldModel model = model(mesh);
    if (model instanceof KarhunenLoeve) {
      throw new InvalidInputException(
          "A --covariance expansion has no sparse precision. Give --nu, --alpha or --polynomial.");
    }
    return model instanceof Matern matern
        ? Markov.of(matern)
        : model instanceof Spde spde ? Markov.of(spde) : (Markov) model;
  }

  private Markov polynomial() {
    allowOnly("--polynomial", "--boundary", "--lumped");
    return Markov.polynomial(
        boundary == null ? Boundary.NEUMANN : boundary,
        polynomial.stream().mapToDouble(Double::doubleValue).toArray());
  }

  private KarhunenLoeve expansion(Mesh mesh, Kernel kind) {
    CovarianceFunction covariance;
    if (kind == Kernel.MATERN) {
      allowOnly(
          "--covariance matern",
          "--nu",
          "--range",
          "--kappa",
          "--anisotropy",
          "--sigma",
          "--mean",
          "--max-rank");
      if (nus.size() != 1) {
        throw new InvalidInputException(
            "--covariance matern needs one smoothness, as in --nu 1.5.");
      }
      covariance = CovarianceFunction.of(matern(mesh, nus.get(0)));
    } else {
      String name = "--covariance " + kind.name().toLowerCase(Locale.ROOT);
      allowOnly(name, "--length", "--sigma", "--mean", "--max-rank");
      if (length == null) {
        throw new InvalidInputException(name + " needs a correlation length, as in --length 0.2.");
      }
      covariance = kind.of(length, null);
      if (sigma != null) {
        if (!(formula("--sigma", sigma, mesh).components().get(0)
            instanceof Scalar.Constant constant)) {
          throw new InvalidInputException(
              "--sigma is \"" + sigma + "\", but " + name + " needs a number.");
        }
        covariance = covariance.scaledBy(constant.value());
      }
    }
    return KarhunenLoeve.of(covariance)
        .withMean(formula("--mean", mean == null ? "0" : mean, mesh))
        .withRelativeTolerance(method.options().tolerance())
        .withMaxRank(maxRank == null ? PivotedCholesky.DEFAULT_MAX_RANK : maxRank);
  }

  /** Refuses the options that this kind of field would ignore. */
  private void allowOnly(String kind, String... allowed) {
    Map<String, Boolean> given = new LinkedHashMap<>();
    given.put("--alpha", !alphas.isEmpty());
    given.put("--beta", !betas.isEmpty());
    given.put("--kappa", kappa != null);
    given.put("--tau", tau != null);
    given.put("--field-source", source != null);
    given.put("--nu", !nus.isEmpty());
    given.put("--range", range != null);
    given.put("--sigma", sigma != null);
    given.put("--mean", mean != null);
    given.put("--anisotropy", !anisotropy.isEmpty());
    given.put("--boundary", boundary != null);
    given.put("--polynomial", kernel != null && !polynomial.isEmpty());
    given.put("--length", length != null);
    given.put("--max-rank", maxRank != null);
    given.put("--lumped", method.lumped);
    given.put("--method", !method.options().method().equals("best"));
    given.forEach(
        (option, isGiven) -> {
          if (isGiven && !List.of(allowed).contains(option)) {
            throw new InvalidInputException(
                option
                    + " has no meaning for "
                    + kind
                    + ", which takes "
                    + String.join(", ", allowed)
                    + ". Leave it out.");
          }
        });
  }

  private Spde spde(Mesh mesh, double beta) {
    Spde spde =
        Spde.of(beta)
            .withKappa(kappa == null ? 0 : kappa)
            .withTau(tau == null ? 1 : tau)
            .withBoundary(boundary == null ? Boundary.DIRICHLET : boundary)
            .withOptions(method.options());
    return source == null ? spde : spde.withSource(formula("--field-source", source, mesh));
  }

  private Matern matern(Mesh mesh, double nu) {
    if (tau != null || source != null) {
      throw new InvalidInputException(
          "--tau and --field-source belong to an SPDE. For a Matern field use --sigma and --mean.");
    }
    Matern matern;
    if (range != null && kappa == null) {
      matern = Matern.of(nu, formula("--range", range, mesh));
    } else if (kappa != null && range == null) {
      matern = Matern.ofKappa(nu, kappa);
    } else {
      throw new InvalidInputException(
          "A Matern field needs exactly one of --range and --kappa; kappa = sqrt(8 nu) / range.");
    }
    return shaped(matern)
        .withSigma(formula("--sigma", sigma == null ? "1" : sigma, mesh))
        .withMean(formula("--mean", mean == null ? "0" : mean, mesh));
  }

  boolean isMatern() {
    return !nus.isEmpty();
  }

  /** The Matern parameters that are given, which must be numbers. */
  Map<Parameter, Double> given() {
    if (nus.size() > 1 || (kappa != null && (nus.isEmpty() || range != null))) {
      throw new InvalidInputException(
          "With --estimate, give at most one --nu, and --kappa only beside --nu and in place of --range.");
    }
    Map<Parameter, Double> given = new EnumMap<>(Parameter.class);
    for (double nu : nus) {
      given.put(Parameter.NU, nu);
      if (kappa != null) {
        given.put(Parameter.RANGE, Matern.ofKappa(nu, kappa).range());
      }
    }
    putNumber(given, Parameter.RANGE, range);
    putNumber(given, Parameter.SIGMA, sigma);
    putNumber(given, Parameter.MEAN, mean);
    return given;
  }

  private static void putNumber(
      Map<Parameter, Double> given, Parameter name, @Nullable String text) {
    try {
      if (text != null) {
        given.put(name, Double.valueOf(text));
      }
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "--" + name + " is '" + text + "', but with --estimate it must be a number.", e);
    }
  }

  /** The field with the anisotropy, the boundary and the method that the options give. */
  Matern shaped(Matern plain) {
    Matern matern = plain;
    if (!anisotropy.isEmpty()) {
      if (anisotropy.size() != 2) {
        throw new InvalidInputException(
            "--anisotropy takes a ratio and an angle in degrees, as in --anisotropy 3,45.");
      }
      matern = matern.withAnisotropy(anisotropy.get(0), anisotropy.get(1));
    }
    return matern
        .withBoundary(boundary == null ? Boundary.STATIONARY : boundary)
        .withOptions(method.options());
  }

  /** Parses an option's formula. A fault names the option. */
  static Expr formula(String option, String text, Mesh mesh) {
    try {
      return Expr.of(mesh, text, Map.of());
    } catch (InvalidInputException e) {
      throw new InvalidInputException(option + ": " + e.getMessage(), e);
    }
  }

  static void put(KarhunenLoeveField.Truncation truncation, Console console) {
    console.put("rank", truncation.rank());
    console.put("trace", truncation.trace());
    console.put("remainingTrace", truncation.remainingTrace());
    console.put("capped", truncation.capped());
  }

  /** Reports a field's model and how it is computed. */
  static void describe(FieldModel model, RandomField field, Console console) {
    console.line("space", field.space() + ", " + field.space().dim() + " unknowns");
    console.line("field", model);
    console.put("field", model.toString());
    console.put("dofs", field.space().dim());
    if (field instanceof KarhunenLoeveField expansion) {
      KarhunenLoeveField.Truncation cut = expansion.truncation();
      console.line(
          "rank",
          cut.rank()
              + ", which leaves a trace of "
              + Numbers.format(cut.remainingTrace(), 3)
              + " out of "
              + Numbers.format(cut.trace(), 3));
      put(cut, console);
      console.put("solves", 0);
      console.put("rationalError", 0.0);
    }
    field
        .summary()
        .ifPresent(
            summary -> {
              console.line(
                  "fractional power",
                  (summary.solver().equals("chebyshev")
                          ? "a Chebyshev polynomial"
                          : summary.solves()
                              + (summary.solves() == 1 ? " solve" : " solves")
                              + " for each sample, by "
                              + summary.solver())
                      + "; relative error "
                      + Numbers.format(summary.rationalError(), 2));
              console.put("solves", summary.solves());
              console.put("rationalError", summary.rationalError());
              console.put("solver", summary.solver());
            });
  }
}
