package org.whittle.cli.internal.options;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.mesh.Mesh;
import org.whittle.report.FlowReport;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import org.whittle.study.Response;
import org.whittle.study.ResponseStatistics;
import org.whittle.study.TransientDiffusion;
import picocli.CommandLine.Option;

/** The options that choose what to compute from a flow, and at which times. */
public final class QuantityOptions {
  /**
   * What to run for each sample.
   *
   * @param quantities they take the solutions of {@link #response}
   * @param starts the points of the travel times
   */
  public record Asked(
      Diffusion steady,
      @Nullable TransientDiffusion inTime,
      List<Quantity> quantities,
      List<double[]> starts) {
    public Response response() {
      return inTime == null ? steady : inTime;
    }

    /** The water budget; of a transient flow, at its last time. */
    public Quantity budget() {
      return inTime == null ? steady.budget() : inTime.budget(Collections.max(inTime.times()));
    }

    public FlowReport report(ResponseStatistics result, long seed) {
      return (inTime == null ? FlowReport.of(result, steady) : FlowReport.of(result, inTime))
          .withPathsFrom(starts, seed);
    }
  }

  /** KIND:ARGUMENT@TIME. Without a time it asks for the steady state, whose time is infinite. */
  private record Request(String text, String kind, String argument, double time) {
    static Request parse(String text, Mesh mesh) {
      int colon = text.indexOf(':');
      int at = text.lastIndexOf('@');
      boolean timed =
          at > colon
              && !(text.startsWith("flux:") && TagValue.isName(text.substring(colon + 1), mesh));
      String rest = timed ? text.substring(0, at) : text;
      double time =
          timed
              ? Numbers.requireNonNegative("The time", Double.parseDouble(text.substring(at + 1)))
              : Double.POSITIVE_INFINITY;
      Request request =
          new Request(
              text,
              colon < 0 ? rest : rest.substring(0, colon + 1),
              rest.substring(colon + 1),
              time);
      if (request.hasPoint()) {
        mesh.locator().nearest(request.point());
      }
      return request;
    }

    boolean hasPoint() {
      return List.of("point:", "drawdown:", "travel:").contains(kind);
    }

    double[] point() {
      return numbers(argument);
    }

    Quantity of(Diffusion flow, Mesh mesh) {
      return switch (kind) {
        case "integral" -> Quantity.integral();
        case "point:" -> flow.headAt(point());
        case "drawdown:" -> flow.drawdownAt(point());
        case "travel:" -> flow.travelTimeFrom(point());
        case "flux:" -> flow.fluxThrough(TagValue.region(argument, mesh));
        default ->
            throw new InvalidInputException(
                "There is no such quantity. Use integral, point:X,Y, drawdown:X,Y, travel:X,Y or flux:TAG.");
      };
    }

    Quantity of(TransientDiffusion flow, Mesh mesh) {
      return switch (kind) {
        case "point:" -> flow.headAt(time, point());
        case "drawdown:" -> flow.drawdownAt(time, point());
        case "flux:" -> flow.fluxThrough(time, TagValue.region(argument, mesh));
        default -> flow.at(time, of(flow.steady(), mesh));
      };
    }
  }

  @Option(
      names = "--storage",
      order = 36,
      paramLabel = "S",
      description =
          "Solve S du/dt - div(exp(T) grad u) = f, from the steady state without wells; they start at time 0. A number or a formula.")
  private @Nullable String storage;

  @Option(
      names = "--times",
      order = 36,
      split = ",",
      paramLabel = "T1,T2,...",
      hideParamSyntax = true,
      description =
          "The times of its curves and of solution.pvd (default: 13 over the two decades up to the last @TIME).")
  private List<Double> times = new ArrayList<>();

  @Option(
      names = "--quantity",
      order = 49,
      paramLabel = "Q",
      description =
          "integral (default) of u, point:X,Y for u there, drawdown:X,Y, travel:X,Y for a particle's time, or flux:TAG for the total flow INTO the domain there. With --storage, add @TIME. Repeatable.")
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
    times.forEach(time -> Numbers.requireNonNegative("--times", time));
    Mesh mesh = space.mesh();
    List<String> texts =
        quantities.isEmpty()
            ? List.of(times.isEmpty() ? "integral" : "integral@" + Collections.max(times))
            : quantities;
    List<Request> requests =
        texts.stream().map(text -> naming(text, () -> Request.parse(text, mesh))).toList();
    List<Request> points = requests.stream().filter(Request::hasPoint).toList();
    mesh.locator()
        .locateAll(
            points.stream().map(Request::point).toList(),
            i -> "--quantity " + points.get(i).text());

    TransientDiffusion inTime = inTime(problem, requests, mesh);
    FunctionSpace solutions = inTime == null ? space : inTime.solutionSpace(space).orElseThrow();
    List<Quantity> all = new ArrayList<>();
    for (Request request : requests) {
      all.add(
          naming(
              request.text(),
              () -> {
                Quantity quantity =
                    inTime == null ? request.of(problem, mesh) : request.of(inTime, mesh);
                quantity.check(solutions);
                return quantity;
              }));
    }
    return new Asked(
        problem,
        inTime,
        all,
        points.stream()
            .filter(request -> request.kind().equals("travel:"))
            .map(Request::point)
            .toList());
  }

  /** The values of --exceed. */
  public List<Double> limits() {
    return List.copyOf(limits);
  }

  private @Nullable TransientDiffusion inTime(
      Diffusion problem, List<Request> requests, Mesh mesh) {
    double[] all =
        Stream.concat(times.stream(), requests.stream().map(Request::time))
            .mapToDouble(time -> time)
            .filter(Double::isFinite)
            .toArray();
    if (storage == null) {
      if (all.length > 0) {
        throw new InvalidInputException(
            "@TIME and --times need a transient flow. Add --storage S, or leave them out.");
      }
      return null;
    }
    if (Arrays.stream(all).noneMatch(time -> time > 0)) {
      throw new InvalidInputException(
          "--storage needs a time after 0 at which to end. Give one, as in --quantity point:X,Y@TIME, or --times T1,T2.");
    }
    TransientDiffusion flow =
        problem.withStorage(SpaceOptions.formula("--storage", storage, mesh), all);
    return times.isEmpty() ? flow.withCurves() : flow;
  }

  private static <T> T naming(String text, Supplier<T> action) {
    try {
      return action.get();
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "--quantity "
              + text
              + ": A point is numbers with commas between them, as in point:0.5,0.25, and a time is a number after @.",
          e);
    } catch (InvalidInputException e) {
      throw new InvalidInputException("--quantity " + text + ": " + e.getMessage(), e);
    }
  }

  static double[] numbers(String text) {
    return Arrays.stream(text.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
  }
}
