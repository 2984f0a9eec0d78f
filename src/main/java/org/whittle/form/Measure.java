package org.whittle.form;

import java.io.Serializable;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.element.QuadratureRule;
import org.whittle.mesh.Region;

/** Where and how an integral is taken: over cells or boundary facets, and by which quadrature. */
public final class Measure implements Serializable {
  private static final long serialVersionUID = 1;

  /** All cells. */
  public static final Measure CELLS = new Measure(false, Region.all(), -1, false, null);

  /** The whole boundary. */
  public static final Measure BOUNDARY = new Measure(true, Region.all(), -1, false, null);

  private final boolean boundary;
  private final Region region;
  private final int degree;
  private final boolean lumped;

  /** Stands in for the degree. Only forms on their way to an assembler have one. */
  private final transient @Nullable QuadratureRule rule;

  private Measure(
      boolean boundary, Region region, int degree, boolean lumped, @Nullable QuadratureRule rule) {
    this.boundary = boundary;
    this.region = region;
    this.degree = degree;
    this.lumped = lumped;
    this.rule = rule;
  }

  public Measure over(Region part) {
    return new Measure(boundary, part, degree, lumped, rule);
  }

  /** Uses a rule that is exact to this degree, in place of the estimated one. */
  public Measure withDegree(int quadratureDegree) {
    QuadratureRule.of(0, quadratureDegree);
    return new Measure(boundary, region, quadratureDegree, false, null);
  }

  /** Uses this very rule. */
  public Measure withRule(QuadratureRule chosen) {
    return new Measure(boundary, region, -1, false, chosen);
  }

  /** Integrates with the test element's own nodes, which makes a mass matrix diagonal. */
  public Measure lumped() {
    if (boundary) {
      throw new InvalidInputException("Only dx can be lumped, not ds.");
    }
    return new Measure(false, region, -1, true, null);
  }

  public boolean isBoundary() {
    return boundary;
  }

  public Region region() {
    return region;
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
}
