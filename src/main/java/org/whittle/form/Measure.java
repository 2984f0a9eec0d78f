package org.whittle.form;

import java.io.Serializable;
import java.util.OptionalInt;
import org.whittle.core.InvalidInputException;
import org.whittle.element.QuadratureRule;
import org.whittle.mesh.Region;

/** Where and how an integral is taken: over cells or boundary facets, and by which quadrature. */
public final class Measure implements Serializable {
  private static final long serialVersionUID = 1;

  /** All cells. */
  public static final Measure CELLS = new Measure(false, Region.all(), -1, false);

  /** The whole boundary. */
  public static final Measure BOUNDARY = new Measure(true, Region.all(), -1, false);

  private final boolean boundary;
  private final Region region;
  private final int degree;
  private final boolean lumped;

  private Measure(boolean boundary, Region region, int degree, boolean lumped) {
    this.boundary = boundary;
    this.region = region;
    this.degree = degree;
    this.lumped = lumped;
  }

  public Measure over(Region part) {
    return new Measure(boundary, part, degree, lumped);
  }

  /** Uses a rule that is exact to this degree, in place of the estimated one. */
  public Measure withDegree(int quadratureDegree) {
    QuadratureRule.of(0, quadratureDegree);
    return new Measure(boundary, region, quadratureDegree, false);
  }

  /** Integrates with the test element's own nodes, which makes a mass matrix diagonal. */
  public Measure lumped() {
    if (boundary) {
      throw new InvalidInputException("Only dx can be lumped, not ds.");
    }
    return new Measure(false, region, -1, true);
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

  boolean isLumped() {
    return lumped;
  }
}
