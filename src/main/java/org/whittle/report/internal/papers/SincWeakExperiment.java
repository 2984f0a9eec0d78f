package org.whittle.report.internal.papers;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.whittle.report.Findings;
import org.whittle.report.Plot;
import org.whittle.study.Sampling;
import org.whittle.study.SineSeriesStudy;
import org.whittle.study.WeakErrors;

/** The weak-type errors of Bolin, Kirchner and Kovacs, against the exact second moment. */
public final class SincWeakExperiment {
  /** The dimension and 8 beta. */
  private static final int[][] CASES = {{1, 3}, {2, 5}, {3, 7}, {1, 4}, {1, 5}, {1, 6}, {1, 7}};

  private record Rate(
      int dim, double beta, double exactMoment, double theory, double rate, double standardError) {}

  private record Row(
      int dim,
      double beta,
      double h,
      int dofs,
      int sincNodes,
      double moment,
      double error,
      double standardError) {}

  private SincWeakExperiment() {}

  public static Findings run(boolean quick, Sampling sampling) {
    List<Rate> rates = new ArrayList<>();
    List<Row> errors = new ArrayList<>();
    Plot paper = emptyPlot("The paper's three cases");
    Plot smoother = emptyPlot("Smoother fields in 1D");
    for (int[] setting : CASES) {
      int dim = setting[0];
      double beta = setting[1] / 8.0;
      double theory = Math.min(4 * beta - dim, 2);
      SineSeriesStudy study = SincPaper.study(dim, beta, quick);
      WeakErrors found = study.weakErrors(sampling);
      List<WeakErrors.Level> levels = found.levels();
      rates.add(
          new Rate(
              dim,
              beta,
              study.secondMoment(),
              theory,
              found.rate().mean(),
              found.rate().standardError()));
      for (WeakErrors.Level level : levels) {
        errors.add(
            new Row(
                dim,
                beta,
                level.h(),
                level.dofs(),
                level.solves(),
                level.value().mean(),
                level.error().mean(),
                level.error().standardError()));
      }
      UnaryOperator<Plot> withCurve =
          plot ->
              plot.linePoints(
                      dim + "D, " + SincPaper.label(setting[1], found.rate()),
                      levels.stream().mapToDouble(WeakErrors.Level::h).toArray(),
                      levels.stream()
                          .mapToDouble(level -> Math.abs(level.error().mean()))
                          .toArray())
                  .slope("", theory);
      if (setting[1] == 2 * dim + 1) {
        paper = withCurve.apply(paper);
      } else {
        smoother = withCurve.apply(smoother);
      }
    }
    return SincPaper.introduction("Weak-type errors of sinc quadrature", quick)
        .paragraph(
            "The error is E|u|^2 - E|u_h|^2, in the L2 norm, and its rate is min(4 beta - d, 2). The first term is a sum over the known eigenvalues. "
                + "The second is an exact trace on meshes of up to 1500 nodes; a finer mesh adds its difference from the last of those, over "
                + sampling.samples()
                + " samples with shared noise. The paper has the first three cases.")
        .table("rates", rates)
        .figure("errors", paper)
        .figure("errors-smoother", smoother)
        .table("errors", errors);
  }

  private static Plot emptyPlot(String title) {
    return Plot.of(title + "; dashed: theory", "h", "error of the second moment").logX().logY();
  }
}
