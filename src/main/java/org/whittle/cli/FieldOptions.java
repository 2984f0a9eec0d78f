package org.whittle.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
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
import org.whittle.field.Markov;
import org.whittle.field.Matern;
import org.whittle.field.PivotedCholesky;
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

  @Mixin private final MaternOptions shared = new MaternOptions();

  final MethodOptions method = shared.method;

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
    if (Stream.of(alphas, betas, shared.nus).filter(list -> !list.isEmpty()).count() > 1) {
      throw new InvalidInputException(
          "--alpha, --beta and --nu each set the smoothness. Give only one of them.");
    }
    if (!shared.nus.isEmpty()) {
      return shared.nus.stream().<FieldModel>map(nu -> matern(mesh, nu)).toList();
    }
    if (shared.range != null
        || shared.sigma != null
        || shared.mean != null
        || !shared.anisotropy.isEmpty()) {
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
    if (!method.options().method().equals("best")) {
      throw new InvalidInputException(
          "--method has no meaning for a sparse precision, which approximates no power. Leave it out.");
    }
    return model instanceof Matern matern
        ? Markov.of(matern)
        : model instanceof Spde spde ? Markov.of(spde) : (Markov) model;
  }

  private Markov polynomial() {
    allowOnly("--polynomial", "--boundary", "--lumped");
    return Markov.polynomial(
        shared.boundary == null ? Boundary.NEUMANN : shared.boundary,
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
      if (shared.nus.size() != 1) {
        throw new InvalidInputException(
            "--covariance matern needs one smoothness, as in --nu 1.5.");
      }
      covariance = CovarianceFunction.of(matern(mesh, shared.nus.get(0)));
    } else {
      String name = "--covariance " + kind.name().toLowerCase(Locale.ROOT);
      allowOnly(name, "--length", "--sigma", "--mean", "--max-rank");
      if (length == null) {
        throw new InvalidInputException(name + " needs a correlation length, as in --length 0.2.");
      }
      covariance = kind.of(length, null);
      if (shared.sigma != null) {
        if (!(formula("--sigma", shared.sigma, mesh).components().get(0)
            instanceof Scalar.Constant constant)) {
          throw new InvalidInputException(
              "--sigma is \"" + shared.sigma + "\", but " + name + " needs a number.");
        }
        covariance = covariance.scaledBy(constant.value());
      }
    }
    return KarhunenLoeve.of(covariance)
        .withMean(formula("--mean", shared.mean == null ? "0" : shared.mean, mesh))
        .withRelativeTolerance(method.options().tolerance())
        .withMaxRank(maxRank == null ? PivotedCholesky.DEFAULT_MAX_RANK : maxRank);
  }

  /** Refuses the options that this kind of field would ignore. */
  private void allowOnly(String kind, String... allowed) {
    Map<String, Boolean> given = new LinkedHashMap<>();
    given.put("--alpha", !alphas.isEmpty());
    given.put("--beta", !betas.isEmpty());
    given.put("--kappa", shared.kappa != null);
    given.put("--tau", tau != null);
    given.put("--field-source", source != null);
    given.put("--nu", !shared.nus.isEmpty());
    given.put("--range", shared.range != null);
    given.put("--sigma", shared.sigma != null);
    given.put("--mean", shared.mean != null);
    given.put("--anisotropy", !shared.anisotropy.isEmpty());
    given.put("--boundary", shared.boundary != null);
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
            .withKappa(shared.kappa == null ? 0 : shared.kappa)
            .withTau(tau == null ? 1 : tau)
            .withBoundary(shared.boundary == null ? Boundary.DIRICHLET : shared.boundary)
            .withOptions(method.options());
    return source == null ? spde : spde.withSource(formula("--field-source", source, mesh));
  }

  private Matern matern(Mesh mesh, double nu) {
    if (tau != null || source != null) {
      throw new InvalidInputException(
          "--tau and --field-source belong to an SPDE. For a Matern field use --sigma and --mean.");
    }
    return shared.model(mesh, nu);
  }

  /** Parses an option's formula. A fault names the option. */
  static Expr formula(String option, String text, Mesh mesh) {
    try {
      return Expr.of(mesh, text, Map.of());
    } catch (InvalidInputException e) {
      throw new InvalidInputException(option + ": " + e.getMessage(), e);
    }
  }
}
