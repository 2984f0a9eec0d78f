package org.whittle.study.internal.flow;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.Scalar;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Well;

/** What lets water into a {@link Diffusion} and out of it, on any mesh. */
public record Site(
    @Nullable Expr givenSource,
    List<Condition> heads,
    List<Condition> fluxes,
    List<Leak> leaks,
    List<Well> wells)
    implements Serializable {
  public static final Site PLAIN = new Site(null, List.of(), List.of(), List.of(), List.of());

  /** A head or a flux, and where it holds. */
  public record Condition(Region where, Expr value) implements Serializable {}

  /** The inflow conductance (stage - u) for each unit of some facets. */
  public record Leak(Region where, Expr conductance, Expr stage) implements Serializable {}

  public Site withSource(Expr value) {
    return new Site(value, heads, fluxes, leaks, wells);
  }

  public Site withHead(Condition head) {
    return new Site(givenSource, joined(heads, List.of(head)), fluxes, leaks, wells);
  }

  public Site withFlux(Condition flux) {
    return new Site(givenSource, heads, joined(fluxes, List.of(flux)), leaks, wells);
  }

  public Site withLeak(Leak leak) {
    return new Site(givenSource, heads, fluxes, joined(leaks, List.of(leak)), wells);
  }

  public Site withWells(List<Well> more) {
    return new Site(givenSource, heads, fluxes, leaks, joined(wells, more));
  }

  public Expr source() {
    return givenSource != null ? givenSource : Expr.of(hasDefaultHead() && wells.isEmpty() ? 1 : 0);
  }

  /** The heads that are given, or with no condition at all the head 0 on the boundary. */
  public List<Condition> headsOn(FunctionSpace space) {
    if (!hasDefaultHead()) {
      return heads;
    }
    if (space.boundary().isEmpty() && !space.periodicAxes().isEmpty()) {
      throw InvalidInputException.of(
          "All sides of %s are joined, so no boundary is left for the head 0. Give a head or a leak on tagged facets.",
          space);
    }
    return List.of(new Condition(space.boundary().orElse(Region.all()), Expr.of(0)));
  }

  /** Where the heads, fluxes and leaks are. */
  public Stream<Region> regions() {
    return Stream.concat(
        Stream.concat(heads.stream(), fluxes.stream()).map(Condition::where),
        leaks.stream().map(Leak::where));
  }

  /** A tag's bare name or number. */
  public static String label(Region region) {
    return region.toString().equals(Region.all().toString())
        ? "the boundary"
        : region
            .toString()
            .replaceFirst("^the tag \"(.*)\"$", "$1")
            .replaceFirst("^the tag ", "tag ");
  }

  @Override
  public String toString() {
    return "-div(exp(T) grad u) = "
        + (source().components().get(0) instanceof Scalar.Constant f
            ? Numbers.format(f.value())
            : "f")
        + (wells.isEmpty() ? "" : wells.size() == 1 ? ", a well" : ", " + wells.size() + " wells")
        + (hasDefaultHead()
            ? ", u = 0 on the boundary"
            : describe("heads", heads.stream().map(Condition::where))
                + describe("fluxes", fluxes.stream().map(Condition::where))
                + describe("leaks", leaks.stream().map(Leak::where))
                + ", no flow elsewhere");
  }

  boolean hasDefaultHead() {
    return heads.isEmpty() && fluxes.isEmpty() && leaks.isEmpty();
  }

  private static String describe(String kind, Stream<Region> regions) {
    String labels = regions.map(Site::label).collect(Collectors.joining(" and "));
    return labels.isEmpty() ? "" : ", " + kind + " on " + labels;
  }

  private static <T> List<T> joined(List<T> first, List<T> then) {
    return Stream.concat(first.stream(), then.stream()).toList();
  }
}
