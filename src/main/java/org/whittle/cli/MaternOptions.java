package org.whittle.cli;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Boundary;
import org.whittle.field.Matern;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.mesh.Mesh;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that give a Matern field. Other kinds of field share some of them. */
final class MaternOptions {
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

  @Mixin final MethodOptions method = new MethodOptions();

  Matern model(Mesh mesh, double nu) {
    Matern matern;
    if (range != null && kappa == null) {
      matern = Matern.of(nu, FieldOptions.formula("--range", range, mesh));
    } else if (kappa != null && range == null) {
      matern = Matern.ofKappa(nu, kappa);
    } else {
      throw new InvalidInputException(
          "A Matern field needs exactly one of --range and --kappa; kappa = sqrt(8 nu) / range.");
    }
    return shaped(matern)
        .withSigma(FieldOptions.formula("--sigma", sigma == null ? "1" : sigma, mesh))
        .withMean(FieldOptions.formula("--mean", mean == null ? "0" : mean, mesh));
  }

  /** The one field of a command that takes no other kind. */
  Matern model(Mesh mesh) {
    if (nus.size() != 1) {
      throw new InvalidInputException(
          nus.isEmpty()
              ? "No field is given. Give its parameters, as in --nu 1 --range 500, or add --estimate."
              : "This command takes one field, but --nu lists "
                  + nus.size()
                  + ". Only study takes lists.");
    }
    return model(mesh, nus.get(0));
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
}
