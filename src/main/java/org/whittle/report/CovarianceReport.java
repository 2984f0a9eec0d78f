package org.whittle.report;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.space.FunctionSpace;
import org.whittle.study.CovarianceProfile;

/** A discrete field's covariance against distance, beside the exact one, and over the mesh. */
public final class CovarianceReport {
  /** A coordinate that the mesh lacks is NaN. */
  private record Row(
      double x, double y, double z, double distance, double covariance, double exact) {}

  private CovarianceReport() {}

  /** With a table for these points, which also give the plot its direction. */
  public static Findings of(CovarianceProfile profile, List<double[]> points) {
    FieldModel model = profile.model();
    List<CovarianceProfile.Entry> transect = profile.transect(points);
    String title = "Covariance with " + Numbers.format(profile.from());
    FunctionSpace space = profile.field().space();
    double[] distance = column(transect, CovarianceProfile.Entry::distance);
    double[] discrete = column(transect, CovarianceProfile.Entry::covariance);
    double[] exact = column(transect, CovarianceProfile.Entry::exact);
    String label = model.matern(space.mesh().tdim()).isPresent() ? "Matern" : "exact";
    Plot plot = Plot.of(title, "distance", "covariance");
    boolean flat = space.mesh().tdim() == space.mesh().gdim();
    plot =
        flat
            ? plot.line("discrete", distance, discrete)
            : plot.points("discrete", distance, discrete);
    boolean known = Arrays.stream(exact).anyMatch(Double::isFinite);
    if (known) {
      plot = plot.dashed(label, distance, exact);
    }
    Findings findings =
        Findings.titled(title)
            .paragraph(
                "%s; %s, %s unknowns.%s"
                    .formatted(
                        model,
                        space,
                        space.dim(),
                        known
                            ? " The exact covariance is that of the whole space, with no boundary."
                            : ""));
    if (!points.isEmpty()) {
      findings = findings.table("points", rows(points.stream().map(profile::at).toList()));
    }
    if (!transect.isEmpty()) {
      findings = findings.data("covariance", rows(transect)).figure("covariance", plot);
    }
    return findings
        .figure("map", Picture.of(title, profile.function()))
        .functions("covariance", Map.of("covariance", profile.function()));
  }

  private static List<Row> rows(List<CovarianceProfile.Entry> entries) {
    return entries.stream()
        .map(
            e ->
                new Row(
                    coordinate(e, 0),
                    coordinate(e, 1),
                    coordinate(e, 2),
                    e.distance(),
                    e.covariance(),
                    e.exact()))
        .toList();
  }

  private static double coordinate(CovarianceProfile.Entry entry, int axis) {
    return axis < entry.point().size() ? entry.point().get(axis) : Double.NaN;
  }

  private static double[] column(
      List<CovarianceProfile.Entry> entries, ToDoubleFunction<CovarianceProfile.Entry> value) {
    return entries.stream().mapToDouble(value).toArray();
  }
}
