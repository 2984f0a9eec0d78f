package org.whittle.field;

import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.whittle.io.Raster;

/**
 * A mean with unknown coefficients: a constant, and a multiple of each term. A term is a formula in
 * x, y, z and the covariates, such as {@code sqrt(dist)}, or a covariate of categories. {@code
 * factor(soil)} takes numbers for categories. Immutable.
 */
public final class Trend implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * A generalised least-squares estimate. The constant's term is "1". That of a category is like
   * "Rock=Portlandian", and gives its difference from the first in alphabetical order.
   */
  public record Coefficient(String term, double coefficient, double standardError) {}

  private final List<String> terms;
  private final Map<String, Raster> rasters;

  private Trend(List<String> terms, Map<String, Raster> rasters) {
    this.terms = terms;
    this.rasters = rasters;
  }

  /** With no terms, or the term "1", it is the constant of ordinary kriging. */
  public static Trend of(String... terms) {
    return new Trend(
        Arrays.stream(terms).map(String::strip).filter(term -> !term.equals("1")).toList(),
        Map.of());
  }

  /** With a covariate that is known from a raster wherever a point does not bring its own value. */
  public Trend withRaster(String name, Raster raster) {
    Map<String, Raster> more = new HashMap<>(rasters);
    more.put(name, raster);
    return new Trend(terms, Map.copyOf(more));
  }

  /** Those after the constant. */
  public List<String> terms() {
    return terms;
  }

  public Optional<Raster> raster(String name) {
    return Optional.ofNullable(rasters.get(name));
  }

  @Override
  public String toString() {
    return terms.isEmpty() ? "an unknown mean" : "a trend in " + String.join(", ", terms);
  }
}
