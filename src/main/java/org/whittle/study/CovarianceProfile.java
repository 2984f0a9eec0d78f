package org.whittle.study;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.FieldModel;
import org.whittle.field.GaussianField;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;
import org.whittle.space.FunctionSpace;

/**
 * The covariance of a discrete field at one point with the field elsewhere, without sampling,
 * beside the covariance function that the field's model stands for.
 */
public final class CovarianceProfile {
  /**
   * The covariance with one point.
   *
   * @param exact the model's covariance in the whole space, or NaN if it has no closed form
   */
  public record Entry(List<Double> point, double distance, double covariance, double exact) {}

  private static final int STEPS = 200;

  private final FieldModel model;
  private final GaussianField field;
  private final double[] from;
  private final FeFunction function;
  private final @Nullable CovarianceFunction exact;

  private CovarianceProfile(FieldModel model, FunctionSpace space, double[] from) {
    space.mesh().locator().locate(from);
    if (!(model.on(space) instanceof GaussianField gaussian)) {
      throw InvalidInputException.of(
          "The covariance of %s is not known without sampling: it gives no GaussianField.", model);
    }
    this.model = model;
    this.field = gaussian;
    this.from = from.clone();
    function = gaussian.covarianceWith(from);
    exact = model.exactCovariance(space.mesh().tdim()).orElse(null);
  }

  public static CovarianceProfile of(FieldModel model, FunctionSpace space, double... from) {
    return new CovarianceProfile(model, space, from);
  }

  /** From the centre of the mesh's bounding box, or the point of the mesh that is nearest to it. */
  public static CovarianceProfile ofCentre(FieldModel model, FunctionSpace space) {
    Mesh mesh = space.mesh();
    double[] centre = mesh.lowerCorner();
    Arrays.setAll(centre, axis -> (centre[axis] + mesh.upperCorner()[axis]) / 2);
    PointLocator.Location nearest = mesh.locator().nearest(centre);
    return of(
        model,
        space,
        mesh.locator().find(centre).isPresent()
            ? centre
            : mesh.point(nearest.cell(), nearest.barycentric()));
  }

  public FieldModel model() {
    return model;
  }

  public GaussianField field() {
    return field;
  }

  public double[] from() {
    return from.clone();
  }

  /** The covariance with every point of the mesh. */
  public FeFunction function() {
    return function;
  }

  public Entry at(double... point) {
    return new Entry(
        Arrays.stream(point).boxed().toList(),
        distance(point),
        function.at(point),
        exact == null ? Double.NaN : exact.at(from, point));
  }

  /**
   * Entries by ascending distance, for a plot. They lie on the ray through the farthest of the
   * points or, with none, the ray towards the mesh's farther end along x. They end where the
   * covariance has died away, or at that point if it is farther. A curved surface has no such ray,
   * and gives vertices in all directions.
   */
  public List<Entry> transect(List<double[]> points) {
    Mesh mesh = field.space().mesh();
    double[] farthest =
        points.stream().max(Comparator.comparingDouble(this::distance)).orElse(from);
    double[] values = function.vertexValues();
    double variance = function.at(from);
    double reach =
        IntStream.range(0, values.length)
            .filter(v -> Math.abs(values[v]) >= 0.01 * variance)
            .mapToDouble(v -> distance(mesh.point(v)))
            .max()
            .orElse(0);
    double length = Math.max(Math.max(reach, 2 * mesh.hmin()), distance(farthest));
    if (mesh.tdim() < mesh.gdim()) {
      List<double[]> near =
          IntStream.range(0, values.length)
              .mapToObj(mesh::point)
              .filter(x -> distance(x) <= length)
              .sorted(Comparator.comparingDouble(this::distance))
              .toList();
      int stride = near.size() / STEPS + 1;
      return IntStream.range(0, near.size())
          .filter(k -> k % stride == 0)
          .mapToObj(k -> at(near.get(k)))
          .toList();
    }
    double[] direction = new double[from.length];
    if (distance(farthest) > 0) {
      Arrays.setAll(direction, axis -> (farthest[axis] - from[axis]) / distance(farthest));
    } else {
      direction[0] = mesh.upperCorner()[0] - from[0] >= from[0] - mesh.lowerCorner()[0] ? 1 : -1;
    }
    double end =
        IntStream.range(0, from.length)
            .filter(axis -> direction[axis] != 0)
            .mapToDouble(
                axis ->
                    ((direction[axis] > 0 ? mesh.upperCorner() : mesh.lowerCorner())[axis]
                            - from[axis])
                        / direction[axis])
            .reduce(length, Math::min);
    return IntStream.rangeClosed(0, STEPS)
        .mapToObj(
            k ->
                IntStream.range(0, from.length)
                    .mapToDouble(axis -> from[axis] + direction[axis] * end * k / STEPS)
                    .toArray())
        .filter(x -> mesh.locator().find(x).isPresent())
        .map(this::at)
        .toList();
  }

  private double distance(double[] point) {
    if (point.length != from.length) {
      throw InvalidInputException.of(
          "The point %s needs %s coordinates, as the mesh has.", point, from.length);
    }
    return MathArrays.distance(from, point);
  }
}
