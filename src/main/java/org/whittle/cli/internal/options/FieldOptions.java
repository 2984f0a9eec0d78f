package org.whittle.cli.internal.options;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.FieldFamily;
import org.whittle.field.FieldModel;
import org.whittle.field.PivotedCholesky;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The options that give a field, as an SPDE, by Matern parameters, by a polynomial or by its
 * covariance.
 */
public final class FieldOptions {
  private static final List<String> SMOOTHNESS = List.of("nu", "alpha", "beta");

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
  private @Nullable CovarianceKind kernel;

  @Option(names = "--length", order = 23, paramLabel = "L", description = "Its correlation length.")
  private @Nullable Double length;

  @Option(
      names = "--max-rank",
      order = 24,
      paramLabel = "M",
      description = "Its rank cap (default: " + PivotedCholesky.DEFAULT_MAX_RANK + ").")
  private @Nullable Integer maxRank;

  @Option(
      names = "--field",
      order = 25,
      paramLabel = "ID",
      description =
          "A field model that whittle plugins lists (default: the one that the other options imply).")
  private @Nullable String family;

  @Option(
      names = "--parameter",
      order = 26,
      paramLabel = "NAME=VALUE",
      description = "A parameter of that model which has no option of its own. Repeatable.")
  private List<String> others = new ArrayList<>();

  @Mixin private final MaternOptions shared = new MaternOptions();
  public final MethodOptions method = shared.method;

  /** The one field that the options give. */
  public FieldModel model(Mesh mesh) {
    return model(mesh, parameters());
  }

  /** The same, for a command that draws the field in a space, by any method. */
  public FieldModel model(FunctionSpace space) {
    method.admitsCirculant = true;
    if (method.isCirculant() && maxRank != null) {
      throw new InvalidInputException(
          "--max-rank caps an expansion, and --method circulant has none. Leave it out.");
    }
    return method.choose(model(space.mesh()), space);
  }

  /** The same, but with --sigma 0 the field is its mean and needs no other option. */
  public FieldModel modelOrMean(FunctionSpace space) {
    if (shared.sigma == null
        || !shared.sigma.strip().matches("[-+]?(0+\\.?0*|\\.0+)([eE][-+]?\\d+)?")) {
      return model(space);
    }
    if (source != null || family != null || !others.isEmpty()) {
      throw new InvalidInputException(
          "With --sigma 0 the field is --mean, and --field-source, --field and --parameter have no effect. Leave them out.");
    }
    return FieldModel.fixed(
        SpaceOptions.formula("--mean", shared.mean == null ? "0" : shared.mean, space.mesh()));
  }

  /** A field for each smoothness that the options list, or else SPDEs of the default alphas. */
  public List<FieldModel> models(Mesh mesh, List<Double> defaultAlphas) {
    Map<String, String> given = parameters();
    if (family(given).isEmpty()) {
      MaternOptions.put(given, "alpha", defaultAlphas);
    }
    for (String name : SMOOTHNESS) {
      String list = given.get(name);
      if (list != null) {
        return Stream.of(list.split(",", -1))
            .map(
                value -> {
                  given.put(name, value);
                  return model(mesh, given);
                })
            .toList();
      }
    }
    return List.of(model(mesh, given));
  }

  private FieldModel model(Mesh mesh, Map<String, String> given) {
    if (SMOOTHNESS.stream().filter(given::containsKey).count() > 1) {
      throw new InvalidInputException(
          "--alpha, --beta and --nu each set the smoothness. Give only one of them.");
    }
    String id =
        family(given)
            .orElseThrow(
                () ->
                    InvalidInputException.of(
                        "No field is given. Give a Matern field, as in --nu 1 --range 0.2, or an SPDE, as in --beta %s.",
                        Numbers.format(mesh.tdim() / 4.0 + 0.25)));
    return FieldFamily.model(id, mesh, method.options(), given);
  }

  private Optional<String> family(Map<String, String> given) {
    return Optional.ofNullable(family)
        .or(
            () ->
                Stream.of("covariance", "polynomial", "nu", "alpha", "beta")
                    .filter(given::containsKey)
                    .findFirst()
                    .map(
                        name ->
                            name.equals("nu")
                                ? "matern"
                                : SMOOTHNESS.contains(name) ? "spde" : name));
  }

  private Map<String, String> parameters() {
    Map<String, String> given = shared.parameters();
    MaternOptions.put(given, "alpha", alphas);
    MaternOptions.put(given, "beta", betas);
    MaternOptions.put(given, "tau", tau);
    MaternOptions.put(given, "field-source", source);
    MaternOptions.put(given, "polynomial", polynomial);
    MaternOptions.put(given, "covariance", kernel);
    MaternOptions.put(given, "length", length);
    MaternOptions.put(given, "max-rank", maxRank);
    for (String other : others) {
      String[] parts = other.split("=", 2);
      if (parts.length < 2 || given.put(parts[0], parts[1]) != null) {
        throw InvalidInputException.of(
            "--parameter %s must be NAME=VALUE, with a name that is given once.", other);
      }
    }
    return given;
  }
}
