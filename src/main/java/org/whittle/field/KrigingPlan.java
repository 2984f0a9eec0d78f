package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Notices;
import org.whittle.field.internal.kriging.Errors;
import org.whittle.field.internal.kriging.Gains;
import org.whittle.field.internal.kriging.KrigingMesh;
import org.whittle.field.internal.kriging.MeshKriging;
import org.whittle.field.internal.kriging.Metric;
import org.whittle.field.internal.kriging.Rows;
import org.whittle.field.internal.kriging.UniversalKriging;
import org.whittle.field.internal.matern.MaternDiscretisation;
import org.whittle.field.internal.matern.Resolution;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;
import org.whittle.space.FunctionSpace;

/**
 * Where a kriging's maps lie, and what it computes with.
 *
 * @param solved the discrete field, unless the covariance itself serves
 * @param released the discrete field from which version 0.1.0 drew samples, if it took this problem
 */
record KrigingPlan(
    FunctionSpace space, @Nullable MeshKriging solved, @Nullable Supplier<MeshKriging> released) {
  static KrigingPlan on(ConditionedModel model, FunctionSpace space) {
    Footprint.KRIGING.require(space);
    boolean inside = model.holdsData(space);
    Matern prior = model.prior();
    if (model.isStationaryOn(space)) {
      boolean old = inside && isOld(model) && space.element().isContinuous();
      return new KrigingPlan(
          space,
          null,
          old ? () -> MeshKriging.plain(prior.on(space), model.data(), model.noise()) : null);
    } else if (model.scales().size() > 1 || model.data().isLonLat()) {
      throw InvalidInputException.of(
          "A sum of scales, or a field over longitude and latitude, needs a flat mesh that is not periodic, not %s.",
          space.mesh());
    }
    SpdeField field = prior.on(space);
    return new KrigingPlan(
        space,
        MeshKriging.whole(inside ? field : field.withSurroundings(prior), model),
        inside && isOld(model)
            ? () -> MeshKriging.plain(field, model.data(), model.noise())
            : null);
  }

  /** On a mesh of its own choice: inside the outline, or else in a box around the points. */
  static KrigingPlan meshed(
      ConditionedModel model, @Nullable Outline outline, List<double[]> targets) {
    Matern prior = model.prior();
    boolean stationary = ConditionedModel.isStationary(prior);
    if (stationary && !isOld(model)) {
      return on(model, linear(plain(model.data(), outline, targets)));
    }
    KrigingMesh design =
        outline == null
            ? new KrigingMesh(model, targets, List.of())
            : new KrigingMesh(model, near(outline, targets), outline.corners());
    FunctionSpace region = outline == null ? null : linear(outline.mesh(design.size() * 0.75));
    if (prior.boundary() != Boundary.STATIONARY) {
      return on(model, region != null ? region : linear(design.box()));
    }
    FunctionSpace whole = linear(design.graded());
    FunctionSpace maps = region != null ? region : linear(design.inBox(whole.mesh()));
    model.holdsData(maps);
    Supplier<MeshKriging> discrete =
        () -> {
          Footprint.KRIGING.require(whole);
          // The mesh holds its own surroundings. Lumping adds about the variance that interpolation
          // takes.
          Matern lumped = prior.withBoundary(Boundary.ROBIN).withOptions(prior.options().lumped());
          return MeshKriging.whole(new MaternDiscretisation(lumped, whole).field(), model);
        };
    if (stationary) {
      return new KrigingPlan(maps, null, discrete);
    }
    Resolution.noticeIfCoarse(prior.shortestRange(), maps);
    return new KrigingPlan(maps, discrete.get(), null);
  }

  /**
   * A seed keeps the samples of version 0.1.0 where their moments are right, on the maps and at the
   * points.
   */
  UniversalKriging sampling(
      ConditionedModel model, UniversalKriging right, List<double[]> points, Memo memo) {
    Supplier<MeshKriging> discrete = released;
    if (discrete == null) {
      return right;
    }
    return Notices.redirect(
        unused -> {},
        () -> {
          UniversalKriging old =
              memo.get("released", () -> new UniversalKriging(model, discrete.get()));
          boolean onMaps =
              memo.get(
                  "agrees", () -> agree(old, right, Arrays.asList(space.dofCoordinates()), 0.05));
          return onMaps && (points.isEmpty() || agree(old, right, points, 0.02)) ? old : right;
        });
  }

  private static boolean agree(
      UniversalKriging old, UniversalKriging right, List<double[]> points, double tolerance) {
    Sites probes = Sites.of(points).select(Rows.spread(points.size(), 96));
    Kriging.Approximation error =
        Errors.between(old.predict(probes, true), right.predict(probes, true));
    return error.mean() <= 2 * tolerance && error.sd() <= tolerance;
  }

  private static boolean isOld(ConditionedModel model) {
    Measurements data = model.data();
    return model.scales().size() == 1
        && data.trend().isEmpty()
        && !data.isLonLat()
        && data.size() <= Gains.FEW;
  }

  private static List<double[]> near(Outline outline, List<double[]> targets) {
    double[][] box = Metric.bounds(outline.corners().toArray(double[][]::new));
    return targets.stream()
        .filter(
            x -> x[0] >= box[0][0] && x[0] <= box[1][0] && x[1] >= box[0][1] && x[1] <= box[1][1])
        .toList();
  }

  /** Equal cells, which only carry the maps. */
  private static Mesh plain(Measurements data, @Nullable Outline outline, List<double[]> targets) {
    int nodes = data.dim() == 1 ? 4000 : Math.max(25_000, Math.min(data.size(), 100_000));
    return outline != null
        ? outline.mesh(Math.sqrt(outline.area() / nodes))
        : KrigingMesh.around(data, targets, nodes);
  }

  private static FunctionSpace linear(Mesh mesh) {
    return FunctionSpace.of(mesh, "P", 1);
  }
}
