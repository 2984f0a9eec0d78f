package org.whittle.cli.internal.options;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Boundary;
import org.whittle.field.FieldFamily;
import org.whittle.field.Matern;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.mesh.Mesh;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that give a Matern field. Other kinds of field share some of them. */
public final class MaternOptions {
  @Option(
      names = "--kappa",
      order = 12,
      paramLabel = "K",
      description = "A Matern field's sqrt(8 nu) / range, or an SPDE's kappa (default: 0).")
  @Nullable Double kappa;

  @Option(
      names = "--nu",
      order = 15,
      split = ",",
      paramLabel = "NU",
      hideParamSyntax = true,
      description = "A Matern field of this smoothness.")
  List<Double> nus = new ArrayList<>();

  @Option(
      names = "--range",
      order = 16,
      paramLabel = "R",
      description = "Its range, in the mesh's units: a number or a formula.")
  @Nullable String range;

  @Option(
      names = "--sigma",
      order = 17,
      paramLabel = "S",
      description = "Its standard deviation (default: 1): a number or a formula.")
  @Nullable String sigma;

  @Option(
      names = "--mean",
      order = 18,
      paramLabel = "M",
      description = "Its mean (default: 0): a number or a formula.")
  @Nullable String mean;

  @Option(
      names = "--anisotropy",
      order = 19,
      split = ",",
      paramLabel = "RATIO,ANGLE",
      hideParamSyntax = true,
      description =
          "In 2D: the range holds along ANGLE, in degrees from x, and is RATIO times shorter across.")
  List<Double> anisotropy = new ArrayList<>();

  @Option(
      names = "--boundary",
      order = 20,
      paramLabel = "KIND",
      description =
          "dirichlet (an SPDE's default), neumann, robin, or stationary (a Matern field's default).")
  @Nullable Boundary boundary;

  @Mixin public final MethodOptions method = new MethodOptions();

  /** The options that are given, as a field family takes them. */
  Map<String, String> parameters() {
    Map<String, String> given = new LinkedHashMap<>();
    put(given, "nu", nus);
    put(given, "kappa", kappa);
    put(given, "range", range);
    put(given, "sigma", sigma);
    put(given, "mean", mean);
    put(given, "anisotropy", anisotropy);
    put(given, "boundary", boundary);
    put(given, "lumped", method.lumped ? true : null);
    put(given, "method", method.namesMethod() ? method.options().method() : null);
    return given;
  }

  static void put(Map<String, String> given, String name, @Nullable Object value) {
    if (value != null && !value.equals(List.of())) {
      given.put(
          name,
          value instanceof List<?> list
              ? list.stream().map(String::valueOf).collect(Collectors.joining(","))
              : value instanceof Enum<?> choice
                  ? choice.name().toLowerCase(Locale.ROOT)
                  : value.toString());
    }
  }

  /** The one field of a command that takes no other kind. */
  public Matern model(Mesh mesh) {
    if (nus.isEmpty()) {
      throw new InvalidInputException(
          "No field is given. Give its parameters, as in --nu 1 --range 500, or add --estimate.");
    }
    return matern(mesh, parameters());
  }

  /** The fields of a sum, whose --nu, --range and --sigma list a value for each, or one for all. */
  public List<Matern> scales(Mesh mesh, int count) {
    if (count == 1 || nus.isEmpty()) {
      return List.of(model(mesh));
    }
    List<Matern> scales = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      Map<String, String> given = parameters();
      for (String name : List.of("nu", "range", "sigma")) {
        String[] values = given.getOrDefault(name, "").split(",", -1);
        if (values.length != count && (values.length > 1 || !name.equals("nu"))) {
          throw InvalidInputException.of(
              "--scales %s needs a --%s for each scale, as in --nu 2,0.5 --range 50,800 --sigma 1,3. Or add --estimate.",
              count, name);
        }
        given.put(name, values[k % values.length]);
      }
      if (k > 0) {
        given.remove("mean");
      }
      scales.add(matern(mesh, given));
    }
    return scales;
  }

  /** The smoothness of a second scale: the last of --nu, or else that of the exponential. */
  public double lastNu() {
    return nus.isEmpty() ? 0.5 : nus.get(nus.size() - 1);
  }

  public boolean hasConstantMean() {
    return mean != null && meanFormula() == null;
  }

  /** The mean, if it is given and is no number. */
  public @Nullable String meanFormula() {
    return mean == null || mean.strip().matches("[-+]?[\\d.]+([eE][-+]?\\d+)?") ? null : mean;
  }

  /** A field with the anisotropy, the boundary and the method that the options give. */
  public Matern shape(Mesh mesh) {
    Map<String, String> given = parameters();
    given.keySet().removeAll(Set.of("kappa", "sigma", "mean"));
    given.putAll(Map.of("nu", "1", "range", "1"));
    return matern(mesh, given);
  }

  private Matern matern(Mesh mesh, Map<String, String> given) {
    return FieldFamily.model("matern", mesh, method.options(), given)
        .matern(mesh.tdim())
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "The plug-in's field matern is no Matern field, which kriging needs."));
  }

  /** The Matern parameters that are given as numbers. Only the mean may be a formula. */
  public Map<Parameter, Double> given(int scales) {
    if (nus.size() > scales || (kappa != null && (nus.isEmpty() || range != null))) {
      throw new InvalidInputException(
          "With --estimate, give at most one --nu for each scale, and --kappa only beside --nu and in place of --range.");
    }
    Map<Parameter, Double> given = new EnumMap<>(Parameter.class);
    for (double nu : nus.subList(0, Math.min(1, nus.size()))) {
      given.put(Parameter.NU, nu);
      if (kappa != null) {
        given.put(Parameter.RANGE, Matern.ofKappa(nu, kappa).range());
      }
    }
    putNumber(given, Parameter.RANGE, range);
    putNumber(given, Parameter.SIGMA, sigma);
    putNumber(given, Parameter.MEAN, hasConstantMean() ? mean : null);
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
          "--"
              + name
              + " is '"
              + text
              + "', but with --estimate it must be a number, from which the search starts.",
          e);
    }
  }
}
