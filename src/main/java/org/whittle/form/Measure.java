package org.whittle.form;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.element.CellType;
import org.whittle.element.QuadratureRule;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;

/**
 * Where and how an integral is taken: over cells, over facets or at a point, and by which
 * quadrature.
 */
public final class Measure implements Serializable {
  private static final long serialVersionUID = 1;

  /** What is integrated over. */
  public enum Kind {
    CELLS,
    BOUNDARY,
    INTERIOR_FACETS,
    POINT
  }

  /** All cells. */
  public static final Measure CELLS = new Measure(Kind.CELLS, List.of());

  /** The whole boundary. */
  public static final Measure BOUNDARY = new Measure(Kind.BOUNDARY, List.of());

  /** All facets between two cells. */
  public static final Measure INTERIOR_FACETS = new Measure(Kind.INTERIOR_FACETS, List.of());

  private final Kind kind;
  private final List<Double> point;
  private final Region region;
  private final int degree;
  private final boolean lumped;

  /** Stands in for the degree. */
  private final transient @Nullable QuadratureRule rule;

  private Measure(Kind kind, List<Double> point) {
    this(kind, point, Region.all(), -1, false, null);
  }

  private Measure(
      Kind kind,
      List<Double> point,
      Region region,
      int degree,
      boolean lumped,
      @Nullable QuadratureRule rule) {
    this.kind = kind;
    this.point = point;
    this.region = region;
    this.degree = degree;
    this.lumped = lumped;
    this.rule = rule;
  }

  /** The value at a point. Where the integrand jumps there, one of the cells that meet gives it. */
  public static Measure at(double... x) {
    return new Measure(Kind.POINT, Arrays.stream(x).boxed().toList());
  }

  public Measure over(Region part) {
    if (kind == Kind.POINT) {
      throw new InvalidInputException("dP is one point, and takes no tag or region.");
    }
    return new Measure(kind, point, part, degree, lumped, rule);
  }

  /** Uses a rule that is exact to this degree, in place of the estimated one. */
  public Measure withDegree(int quadratureDegree) {
    QuadratureRule.of(0, quadratureDegree);
    return new Measure(kind, point, region, quadratureDegree, false, null);
  }

  /** Uses this very rule. */
  public Measure withRule(QuadratureRule chosen) {
    return new Measure(kind, point, region, -1, false, chosen);
  }

  /** Integrates with the test element's own nodes, which makes a mass matrix diagonal. */
  public Measure lumped() {
    if (kind != Kind.CELLS) {
      throw InvalidInputException.of("Only dx can be lumped, not %s.", this);
    }
    return new Measure(kind, point, region, -1, true, null);
  }

  public Kind kind() {
    return kind;
  }

  public boolean isBoundary() {
    return kind == Kind.BOUNDARY;
  }

  public Region region() {
    return region;
  }

  /** The coordinates of {@link #at}. */
  public double[] point() {
    return point.stream().mapToDouble(x -> x).toArray();
  }

  /** The shape that a rule for this measure lies on. */
  public CellType domain(Mesh mesh) {
    return mesh.cellType()
        .entityType(kind == Kind.POINT ? 0 : mesh.tdim() - (kind == Kind.CELLS ? 0 : 1));
  }

  OptionalInt degree() {
    return degree < 0 ? OptionalInt.empty() : OptionalInt.of(degree);
  }

  Optional<QuadratureRule> rule() {
    return Optional.ofNullable(rule);
  }

  boolean isLumped() {
    return lumped;
  }

  @Override
  public String toString() {
    String options =
        Stream.of(
                region.equals(Region.all()) ? "" : region.toString().replace("the tag ", ""),
                degree < 0 ? "" : "degree=" + degree,
                lumped ? "lumped" : "")
            .filter(option -> !option.isEmpty())
            .collect(Collectors.joining(", "));
    return switch (kind) {
          case CELLS -> "dx";
          case BOUNDARY -> "ds";
          case INTERIOR_FACETS -> "dS";
          case POINT -> "dP" + Numbers.format(point());
        }
        + (options.isEmpty() ? "" : "(" + options + ")");
  }
}
