package org.whittle.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.Boundary;
import org.whittle.field.FieldModel;
import org.whittle.field.Matern;
import org.whittle.field.RandomField;
import org.whittle.field.Spde;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that give a field, as an SPDE or by Matern parameters. */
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

  @Mixin final MethodOptions method = new MethodOptions();

  /** The one field that the options give. */
  FieldModel model(Mesh mesh) {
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
    if (!anisotropy.isEmpty()) {
      if (anisotropy.size() != 2) {
        throw new InvalidInputException(
            "--anisotropy takes a ratio and an angle in degrees, as in --anisotropy 3,45.");
      }
      matern = matern.withAnisotropy(anisotropy.get(0), anisotropy.get(1));
    }
    return matern
        .withSigma(formula("--sigma", sigma == null ? "1" : sigma, mesh))
        .withMean(formula("--mean", mean == null ? "0" : mean, mesh))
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

  /** Reports a field's model and how it is computed. */
  static void describe(FieldModel model, RandomField field, Console console) {
    console.line("space", field.space() + ", " + field.space().dim() + " unknowns");
    console.line("field", model);
    console.put("field", model.toString());
    console.put("dofs", field.space().dim());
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
