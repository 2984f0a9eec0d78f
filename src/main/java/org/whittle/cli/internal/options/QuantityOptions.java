package org.whittle.cli.internal.options;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import org.whittle.study.Response;
import picocli.CommandLine.Option;

/** The options that choose what to compute from a flow. */
public final class QuantityOptions {
  /**
   * What to run for each sample. The response is the steady problem itself unless the flow is
   * transient, and the quantities take that response's solutions.
   */
  public record Asked(Response response, List<Quantity> quantities) {}

  @Option(
      names = "--quantity",
      order = 49,
      paramLabel = "Q",
      description =
          "integral (default) of u, point:X,Y for u there, drawdown:X,Y, or flux:TAG for the total flow INTO the domain there. Repeatable.")
  private List<String> quantities = new ArrayList<>();

  @Option(
      names = "--exceed",
      order = 50,
      paramLabel = "VALUE",
      description = "Give the probability that each quantity exceeds this value. Repeatable.")
  private List<Double> limits = new ArrayList<>();

  /** The response and the quantities, checked against the space. */
  public Asked asked(Diffusion problem, FunctionSpace space) {
    limits.forEach(limit -> Numbers.requireFinite("--exceed", limit));
    List<Quantity> all = new ArrayList<>();
    Map<String, double[]> points = new LinkedHashMap<>();
    List<String> texts = quantities.isEmpty() ? List.of("integral") : quantities;
    for (String text : texts) {
      naming(text, () -> all.add(quantity(text, problem, space.mesh(), points)));
    }
    space
        .mesh()
        .locator()
        .locateAll(List.copyOf(points.values()), List.copyOf(points.keySet())::get);
    for (int q = 0; q < texts.size(); q++) {
      Quantity quantity = all.get(q);
      naming(texts.get(q), () -> quantity.check(space));
    }
    return new Asked(problem, all);
  }

  /** The values of --exceed. */
  public List<Double> limits() {
    return List.copyOf(limits);
  }

  /** Notes the quantity's point, so that all which lie outside can be refused at once. */
  private static Quantity quantity(
      String text, Diffusion problem, Mesh mesh, Map<String, double[]> points) {
    String argument = text.substring(text.indexOf(':') + 1);
    Supplier<double[]> point =
        () -> {
          double[] x = numbers(argument);
          mesh.locator().nearest(x);
          points.put("--quantity " + text, x);
          return x;
        };
    return switch (text.replaceFirst(":.*", ":")) {
      case "integral" -> Quantity.integral();
      case "point:" -> Quantity.valueAt(point.get());
      case "drawdown:" -> problem.drawdownAt(point.get());
      case "flux:" -> problem.fluxThrough(TagValue.region(argument, mesh));
      default ->
          throw new InvalidInputException(
              "There is no such quantity. Use integral, point:X,Y, drawdown:X,Y or flux:TAG.");
    };
  }

  private static void naming(String text, Runnable action) {
    try {
      action.run();
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "--quantity "
              + text
              + ": A point is numbers with commas between them, as in point:0.5,0.25.",
          e);
    } catch (InvalidInputException e) {
      throw new InvalidInputException("--quantity " + text + ": " + e.getMessage(), e);
    }
  }

  static double[] numbers(String text) {
    return Arrays.stream(text.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
  }
}
