package org.whittle.report.internal.papers;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.whittle.report.Findings;
import org.whittle.report.Plot;
import org.whittle.study.Sampling;
import org.whittle.study.SineSeriesStudy;

/** The strong errors of Bolin, Kirchner and Kovacs, against a truncated sine series. */
public final class SincStrongExperiment {
  /** The paper's Table 3, by dimension, for beta from (2 d + 1)/8 to 7/8. */
  private static final double[][] PUBLISHED = {
    {0.25, 0.50, 0.75, 1.00, 1.21}, {0.29, 0.51, 0.74}, {0.26}
  };

  private record Rate(
      int dim,
      double beta,
      int modes,
      double theory,
      double published,
      double rate,
      double standardError,
      double truncatedRate,
      double fullRate) {}

  private record Row(
      int dim,
      double beta,
      int cells,
      double h,
      int unknowns,
      int sincNodes,
      double error,
      double standardError,
      double truncatedError,
      double fullError) {}

  private SincStrongExperiment() {}

  public static Findings run(boolean quick, Sampling sampling) {
    List<Rate> rates = new ArrayList<>();
    List<Row> errors = new ArrayList<>();
    Map<String, Plot> plots = new LinkedHashMap<>();
    for (int dim = 1; dim <= 3; dim++) {
      Plot plot =
          Plot.of("Strong errors in " + dim + "D; dashed: theory", "h", "mean error").logX().logY();
      for (int eighths = 2 * dim + 1; eighths <= 7; eighths++) {
        double beta = eighths / 8.0;
        SineSeriesStudy.StrongErrors found =
            SincPaper.study(dim, beta, quick).strongErrors(sampling);
        List<SineSeriesStudy.Level> levels = found.levels();
        rates.add(
            new Rate(
                dim,
                beta,
                found.modes(),
                found.theory(),
                PUBLISHED[dim - 1][eighths - 2 * dim - 1],
                found.nodalRate().mean(),
                found.nodalRate().standardError(),
                found.truncatedRate().mean(),
                found.fullRate().mean()));
        for (SineSeriesStudy.Level level : levels) {
          errors.add(
              new Row(
                  dim,
                  beta,
                  level.cells(),
                  level.h(),
                  level.unknowns(),
                  level.solves(),
                  level.nodal().mean(),
                  level.nodal().standardError(),
                  level.truncated().mean(),
                  level.full().mean()));
        }
        plot =
            plot.linePoints(
                    SincPaper.label(eighths, found.nodalRate()),
                    levels.stream().mapToDouble(SineSeriesStudy.Level::h).toArray(),
                    levels.stream().mapToDouble(level -> level.nodal().mean()).toArray())
                .slope("", found.theory());
      }
      plots.put("errors-" + dim + "d", plot);
    }
    return SincPaper.introduction("Strong errors of sinc quadrature", quick)
        .paragraph(
            "A truncated sine series gives both the reference solution and the noise that loads the elements. The error is the mean, over "
                + sampling.samples()
                + " samples, of the mass matrix's norm of the difference at the nodes. The truncated error is the exact L2 distance from the series; the full error adds what the truncation leaves out.")
        .table("rates", rates)
        .figures(plots)
        .table("errors", errors);
  }
}
