package org.whittle.cli.internal.options;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import picocli.CommandLine.Option;

/** The options that give the diffusion its boundary data, and choose what to compute from it. */
public final class FlowOptions {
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
  public Diffusion applyTo(Diffusion plain, FunctionSpace space) {
    Diffusion problem = plain;
    for (String text : heads) {
      TagValue head = TagValue.parse("--head", text, space.mesh());
      problem = problem.withHead(head.region(), head.value());
    }
    for (String text : fluxes) {
      TagValue flux = TagValue.parse("--flux", text, space.mesh());
      problem = problem.withFlux(flux.region(), flux.value());
    }
    var unused = problem.solutionSpace(space);
    return problem;
  }

  /** The quantities, checked against the space. */
  public List<Quantity> quantities(Diffusion problem, FunctionSpace space) {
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
          Quantity quantity = quantity(text, problem, space.mesh());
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

  private static Quantity quantity(String text, Diffusion problem, Mesh mesh) {
    String argument = text.substring(text.indexOf(':') + 1);
    if (text.equals("integral")) {
      return Quantity.integral();
    }
    if (text.startsWith("flux:")) {
      return problem.fluxThrough(TagValue.region(argument, mesh));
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
}
