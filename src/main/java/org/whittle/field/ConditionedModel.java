package org.whittle.field;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.internal.kriging.CovarianceKriging;
import org.whittle.field.internal.kriging.Errors;
import org.whittle.field.internal.kriging.FineScale;
import org.whittle.field.internal.kriging.MeshKriging;
import org.whittle.field.internal.kriging.Rows;
import org.whittle.field.internal.kriging.UniversalKriging;
import org.whittle.linalg.Block;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * A Matern field, or a sum of such, given measurements y_i = T(x_i) + e_i, with independent
 * Gaussian errors e_i. In a space its samples are the prior's own, corrected by kriging, so they
 * are coupled across levels as those are.
 */
public final class ConditionedModel implements FieldModel {
  private static final long serialVersionUID = 2;

  /** A discrete mean that is off by more than this many standard deviations is corrected. */
  private static final double BENT = 0.25;

  /** Above the first {@link FineScale#crowding} a field may bend, and above the second it does. */
  private static final double CLOSE = 1.0 / 3, CROWDED = 2;

  private final List<Matern> scales;
  private final Measurements data;
  private final double noise;
  private transient @Nullable UniversalKriging exact;

  private ConditionedModel(List<Matern> scales, Measurements data, double noise) {
    this.scales = scales;
    this.data = data;
    this.noise = noise;
  }

  /**
   * With the standard deviation of a measurement's error, which may be 0. If the data have a trend,
   * its constant replaces a constant mean, and it is added to a mean that varies.
   */
  public static ConditionedModel of(Matern prior, Measurements data, double noiseSd) {
    return of(List.of(prior), data, noiseSd);
  }

  /** For the sum of independent stationary fields of one anisotropy. The first gives the mean. */
  public static ConditionedModel of(List<Matern> scales, Measurements data, double noiseSd) {
    Numbers.requireNonNegative("noise", noiseSd);
    Numbers.requireAtLeast("The number of scales", scales.size(), 1);
    List<Matern> all = new ArrayList<>(scales);
    Matern first = all.get(0);
    for (Matern scale : all) {
      if ((all.size() > 1 || data.isLonLat()) && !isStationary(scale)) {
        throw new InvalidInputException(
            "A sum of scales, or a field over longitude and latitude, must be stationary. Give constant ranges and sigmas, and no other boundary.");
      } else if (!scale
          .parts()
          .anisotropy()
          .toString()
          .equals(first.parts().anisotropy().toString())) {
        throw new InvalidInputException(
            "The scales differ in their anisotropy. Give them all the same.");
      }
    }
    for (Matern scale : all.subList(1, all.size())) {
      if (scale.parts().mean().mesh().isPresent() || scale.mean() != 0) {
        throw new InvalidInputException(
            "Only the first scale may have a mean. Give it that of the sum.");
      }
    }
    if (data.trend().isPresent() && first.parts().mean().mesh().isEmpty()) {
      all.set(0, first.withMean(0));
    }
    data.requireOneNorth(!first.parts().anisotropy().isNone());
    return new ConditionedModel(List.copyOf(all), noiseSd == 0 ? data.exact() : data, noiseSd);
  }

  /** The field, or the first of the {@link #scales}. */
  public Matern prior() {
    return scales.get(0);
  }

  /** The fields whose sum was measured. */
  public List<Matern> scales() {
    return scales;
  }

  public Measurements data() {
    return data;
  }

  /** The standard deviation of a measurement's error. */
  public double noise() {
    return noise;
  }

  /**
   * The discrete field given the measurements. Where they lie closer than the mesh resolves, or
   * beyond it, or have a trend, the variance that the mesh leaves out joins their noise, and a
   * stationary field takes its mean from the covariance itself. Samples then miss exact
   * measurements by that much.
   */
  @Override
  public ConditionedField on(FunctionSpace space) {
    if (scales.size() > 1 || data.isLonLat()) {
      throw new InvalidInputException(
          "A sum of scales, or a field over longitude and latitude, has no SPDE on a mesh. Krige it, which draws samples too.");
    }
    data.requireDim(space.mesh());
    SpdeField field = prior().on(space);
    return on(field, () -> field.withSurroundings(prior()));
  }

  /** For a discretisation of the prior, and the same as far as it reaches. */
  ConditionedField on(GaussianField field, Supplier<GaussianField> surrounded) {
    FunctionSpace space = field.space();
    boolean inside = holdsData(space);
    boolean stationary = isStationaryOn(space);
    double crowding =
        inside && data.trend().isEmpty()
            ? new FineScale(this, space).crowding()
            : Double.POSITIVE_INFINITY;
    if (crowding <= (stationary ? CROWDED : CLOSE)) {
      var plain = new ConditionedField(MeshKriging.plain(field, data, noise), data, space, null);
      Kriging.Approximation error = stationary ? error(plain) : new Kriging.Approximation(0, 0, 0);
      if (error.mean() <= BENT && (crowding <= CLOSE || !isBentAtWells(plain))) {
        if (noise == 0) {
          plain.noticeIfMissed(data);
        }
        notice(error);
        return plain;
      }
    }
    MeshKriging discrete = MeshKriging.whole(inside ? field : surrounded.get(), this);
    if (!stationary) {
      discrete.calibrate(data.values());
      return new ConditionedField(discrete, data, space, null);
    }
    var corrected =
        new ConditionedField(discrete, data, space, exact().means(ConditionedField.nodes(space)));
    notice(error(corrected));
    return corrected;
  }

  /** Whether the field in this space has the Matern covariance itself. */
  boolean isStationaryOn(FunctionSpace space) {
    return isStationary(prior()) && isOpen(prior(), space);
  }

  static boolean isStationary(Matern field) {
    return field.hasConstantCovariance() && field.boundary() == Boundary.STATIONARY;
  }

  /**
   * Whether the mesh holds every measurement. Only a field that goes on beyond it can use others.
   */
  boolean holdsData(FunctionSpace space) {
    Mesh mesh = space.mesh();
    data.requireDim(mesh);
    if (!isOpen(prior(), space)) {
      data.evaluation(space);
      return true;
    }
    double[] distances = data.points().stream().mapToDouble(x -> data.distance(mesh, x)).toArray();
    int farthest =
        IntStream.range(0, distances.length)
            .boxed()
            .max(Comparator.comparingDouble(i -> distances[i]))
            .orElseThrow();
    double reach = 3 * scales.stream().mapToDouble(Matern::longestRange).max().orElseThrow();
    if (!data.isLonLat() && Arrays.stream(distances).allMatch(distance -> distance > reach)) {
      data.evaluation(space);
    } else if (distances[farthest] > 0) {
      Notices.say(
          "Measurements outside the region condition the field too: %s of %s. The farthest is %s, at a distance of %s.",
          Arrays.stream(distances).filter(distance -> distance > 0).count(),
          distances.length,
          data.where(farthest),
          Numbers.format(distances[farthest], 3));
    }
    return distances[farthest] == 0;
  }

  /** Kriging with the covariance itself. */
  synchronized UniversalKriging exact() {
    if (exact == null) {
      exact = new UniversalKriging(this, new CovarianceKriging(this));
    }
    return exact;
  }

  /** Whether the field goes on beyond the mesh. */
  static boolean isOpen(Matern field, FunctionSpace space) {
    return field.boundary() == Boundary.STATIONARY
        && space.mesh().tdim() == space.mesh().gdim()
        && space.periodicAxes().isEmpty();
  }

  /** Whether the mean is a standard deviation off at a node of a cell that holds a measurement. */
  private boolean isBentAtWells(ConditionedField field) {
    int[] nodes =
        Arrays.stream(data.evaluation(field.space()).pattern().columnIndices())
            .distinct()
            .toArray();
    List<Kriging.Prediction> right =
        exact().predict(ConditionedField.nodes(field.space()).select(nodes), true);
    return IntStream.range(0, nodes.length)
        .anyMatch(
            k -> Math.abs(field.mean().value(nodes[k]) - right.get(k).mean()) > right.get(k).sd());
  }

  /** Against kriging with the covariance itself, at some nodes. */
  private Kriging.Approximation error(ConditionedField field) {
    int[] nodes = Rows.spread(field.space().dim(), Noise.BLOCK);
    Block units = new Block(field.space().dim(), nodes.length);
    IntStream.range(0, nodes.length).forEach(k -> units.set(nodes[k], k, 1));
    double[] variances = units.dots(field.covarianceTimes(units));
    return Errors.between(
        IntStream.range(0, nodes.length)
            .mapToObj(
                k ->
                    new Kriging.Prediction(
                        field.mean().value(nodes[k]), Math.sqrt(Math.max(0, variances[k]))))
            .toList(),
        exact().predict(ConditionedField.nodes(field.space()).select(nodes), true));
  }

  private static void notice(Kriging.Approximation error) {
    if (error.sd() > 0.15) {
      Notices.say(
          "The mesh is too coarse for these measurements: at its nodes, against kriging with the covariance itself, %s. Refine it.",
          Errors.describe(error));
    }
  }

  @Override
  public ConditionedModel atLeastAsAccurateAs(double tolerance) {
    return new ConditionedModel(
        scales.stream().map(scale -> scale.atLeastAsAccurateAs(tolerance)).toList(), data, noise);
  }

  @Override
  public String toString() {
    return scales.stream().map(Matern::toString).collect(Collectors.joining(", plus "))
        + data.trend().map(trend -> ", plus " + trend).orElse("")
        + ", given "
        + data
        + " with noise "
        + Numbers.format(noise);
  }
}
