package org.whittle.cli;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import picocli.CommandLine.Option;

/** The options that give the diffusion its boundary data, and choose what to compute from it. */
final class FlowOptions {
  @Option(
      names = "--head",
      order = 38,
      paramLabel = "TAG=FORMULA",
      description =
          "Fix u on tagged facets. Repeatable. With any --head or --flux, nothing flows through the rest of the boundary.")
  private List<String> heads = new ArrayList<>();

  @Option(
      names = "--flux",
      order = 39,
      paramLabel = "TAG=FORMULA",
      description =
          "Set exp(T) du/dn, the flow INTO the domain for each unit of boundary. Repeatable.")
  private List<String> fluxes = new ArrayList<>();

  @Option(
      names = "--quantity",
      order = 50,
      paramLabel = "Q",
      description =
          "integral (default) of u, point:X,Y for u there, or flux:TAG for the total flow INTO the domain there. Repeatable.")
  private List<String> quantities = new ArrayList<>();

  /** The problem with these heads and fluxes, checked against the space. */
  Diffusion applyTo(Diffusion plain, FunctionSpace space) {
    Diffusion problem = plain;
    for (String head : heads) {
      problem =
          problem.withHead(
              region("--head", head, space.mesh()), value("--head", head, space.mesh()));
    }
    for (String flux : fluxes) {
      problem =
          problem.withFlux(
              region("--flux", flux, space.mesh()), value("--flux", flux, space.mesh()));
    }
    var unused = problem.solutionSpace(space);
    return problem;
  }

  /** The quantities, checked against the space. */
  List<Quantity> quantities(Diffusion problem, FunctionSpace space) {
    List<Quantity> all = new ArrayList<>();
    List<double[]> points = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (String text : quantities.isEmpty() ? List.of("integral") : quantities) {
      try {
        if (text.startsWith("point:")) {
          double[] point = point(text.substring("point:".length()), space.mesh());
          points.add(point);
          names.add("--quantity " + text);
          all.add(Quantity.valueAt(point));
        } else {
          Quantity quantity = quantity(text, problem);
          quantity.check(space);
          all.add(quantity);
        }
      } catch (InvalidInputException e) {
        throw new InvalidInputException("--quantity " + text + ": " + e.getMessage(), e);
      }
    }
    space.mesh().locator().locateAll(points, names::get);
    return all;
  }

  private static Quantity quantity(String text, Diffusion problem) {
    String argument = text.substring(text.indexOf(':') + 1).strip();
    if (text.equals("integral")) {
      return Quantity.integral();
    }
    if (text.startsWith("flux:")) {
      return problem.fluxThrough(Region.tagged(argument));
    }
    throw new InvalidInputException(
        "There is no such quantity. Use integral, point:X,Y or flux:TAG.");
  }

  /** A point with the mesh's number of coordinates. */
  private static double[] point(String text, Mesh mesh) {
    try {
      double[] point =
          Arrays.stream(text.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
      mesh.locator().nearest(point);
      return point;
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "A point is numbers with commas between them, as in point:0.5,0.25.", e);
    }
  }

  private static Region region(String option, String text, Mesh mesh) {
    if (text.indexOf('=') < 1) {
      throw new InvalidInputException(
          option
              + " "
              + text
              + " needs a tag's name or number and a value, as in "
              + option
              + " left=1. whittle mesh lists a mesh's tags.");
    }
    Region region = Region.tagged(text.substring(0, text.indexOf('=')).strip());
    try {
      region.facets(mesh);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(option + " " + text + ": " + e.getMessage(), e);
    }
    return region;
  }

  private static Expr value(String option, String text, Mesh mesh) {
    return FieldOptions.formula(option + " " + text, text.substring(text.indexOf('=') + 1), mesh);
  }
}
