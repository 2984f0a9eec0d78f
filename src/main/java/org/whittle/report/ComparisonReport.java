package org.whittle.report;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.whittle.core.Memo;
import org.whittle.report.internal.draw.Drawn;
import org.whittle.solve.Norm;
import org.whittle.study.DegreeStudy;
import org.whittle.study.DegreeStudy.Approximation;

/**
 * The page of a comparison of projection with interpolation.
 *
 * @hidden
 */
public final class ComparisonReport {
  /** One line of errors.csv. */
  public record Line(
      int degree,
      int level,
      double h,
      int dofs,
      Approximation approximation,
      Norm norm,
      double error,
      double rate,
      int theory) {}

  private ComparisonReport() {}

  public static List<Line> lines(DegreeStudy study) {
    return study.rows().stream()
        .flatMap(
            row ->
                row.entries().stream()
                    .map(
                        e ->
                            new Line(
                                row.degree(),
                                row.level(),
                                row.h(),
                                row.dofs(),
                                e.approximation(),
                                e.norm(),
                                e.error(),
                                e.rate(),
                                row.theory(e.norm()))))
        .toList();
  }

  /** Writes errors.png and report.html. */
  public static void write(Path folder, DegreeStudy study, String formula, String command) {
    DegreePlot plot = DegreePlot.of(study);
    Page page =
        Page.titled("Projection and interpolation of " + formula)
            .code(command)
            .paragraph(
                "The projection is the best approximation in L2; the interpolant has the function's values at the nodes."
                    + " Level l is the mesh refined l times, and h its largest cell. A rate is the slope of log error against log h"
                    + " since the level before, and a dash on a later level means that the error is only rounding."
                    + " Theory holds for a smooth function. For DG, H1 is summed cell by cell.")
            .figures(study.norms().stream().map(plot::panel).toList())
            .heading("Errors and rates")
            .code(study.toString());
    Drawn.writeAll(folder, Map.of("errors", new Drawn(plot, new Memo())), page);
  }
}
