package org.whittle.report;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.whittle.core.Numbers;
import org.whittle.study.Sampling;
import org.whittle.study.SineSeriesStudy;
import org.whittle.study.WeakErrors;

/** The two studies in section 4 of the paper of Bolin, Kirchner and Kovacs. */
final class SincExperiments {
  private static final String SOURCE =
      "D. Bolin, K. Kirchner and M. Kovacs, Numerical solution of fractional elliptic stochastic PDEs with spatial white noise, IMA Journal of Numerical Analysis 40 (2020), section 4. "
          + "The equation is (0.25 - Laplace)^beta u = W on the unit interval, square and cube, with u = 0 on the boundary, P1 elements and sinc quadrature.";

  /** The paper's Table 3, by dimension, for beta from (2 d + 1)/8 to 7/8. */
  private static final double[][] PUBLISHED = {
    {0.25, 0.50, 0.75, 1.00, 1.21}, {0.29, 0.51, 0.74}, {0.26}
  };

  /** The coarsest grid's cells and the number of grids in the small version, by dimension. */
  private static final int[][] QUICK_GRIDS = {{32, 3}, {8, 3}, {5, 2}};

  /** The dimension and 8 beta. */
  private static final int[][] WEAK_CASES = {
    {1, 3}, {2, 5}, {3, 7}, {1, 4}, {1, 5}, {1, 6}, {1, 7}
  };

  private record StrongRate(
      int dim,
      double beta,
      double theory,
      double published,
      double rate,
      double standardError,
      double truncatedRate,
      double fullRate) {}

  private record StrongError(
      int dim,
      double beta,
      int modes,
      int cells,
      double h,
      int unknowns,
      int quadratureNodes,
      double error,
      double standardError,
      double truncatedError,
      double fullError) {}

  private record WeakRate(
      int dim, double beta, double exactMoment, double theory, double rate, double standardError) {}

  private record WeakError(
      int dim,
      double beta,
      double h,
      int dofs,
      int quadratureNodes,
      double moment,
      double error,
      double standardError) {}

  private SincExperiments() {}

  static Findings strong(boolean quick, Sampling sampling) {
    List<StrongRate> rates = new ArrayList<>();
    List<StrongError> errors = new ArrayList<>();
    List<Plot> plots = new ArrayList<>();
    for (int dim = 1; dim <= 3; dim++) {
      Plot plot =
          Plot.of("Strong errors in " + dim + "D; dashed: theory", "h", "mean error").logX().logY();
      for (int eighths = 2 * dim + 1; eighths <= 7; eighths++) {
        double beta = eighths / 8.0;
        SineSeriesStudy.StrongErrors found = study(dim, beta, quick).strongErrors(sampling);
        List<SineSeriesStudy.Level> levels = found.levels();
        rates.add(
            new StrongRate(
                dim,
                beta,
                found.theory(),
                PUBLISHED[dim - 1][eighths - 2 * dim - 1],
                found.nodalRate().mean(),
                found.nodalRate().standardError(),
                found.truncatedRate().mean(),
                found.fullRate().mean()));
        for (SineSeriesStudy.Level level : levels) {
          errors.add(
              new StrongError(
                  dim,
                  beta,
                  found.modes(),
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
                    "beta " + eighths + "/8, rate " + Numbers.format(found.nodalRate().mean(), 2),
                    levels.stream().mapToDouble(SineSeriesStudy.Level::h).toArray(),
                    levels.stream().mapToDouble(level -> level.nodal().mean()).toArray())
                .slope("", found.theory());
      }
      plots.add(plot);
    }
    Findings findings =
        introduction("Strong errors of sinc quadrature", quick)
            .paragraph(
                "A truncated sine series gives both the reference solution and the noise that loads the elements. The error is the mean, over "
                    + sampling.samples()
                    + " samples, of the mass matrix's norm of the difference at the nodes. The truncated error is the exact L2 distance from the series; the full error adds what the truncation leaves out.")
            .table("rates", rates);
    for (int dim = 1; dim <= 3; dim++) {
      findings = findings.figure("errors-" + dim + "d", plots.get(dim - 1));
    }
    return findings.table("errors", errors);
  }

  static Findings weak(boolean quick, Sampling sampling) {
    List<WeakRate> rates = new ArrayList<>();
    List<WeakError> errors = new ArrayList<>();
    Plot paper = weakPlot("The paper's three cases");
    Plot smoother = weakPlot("Smoother fields in 1D");
    for (int[] setting : WEAK_CASES) {
      int dim = setting[0];
      double beta = setting[1] / 8.0;
      double theory = Math.min(4 * beta - dim, 2);
      SineSeriesStudy study = study(dim, beta, quick);
      WeakErrors found = study.weakErrors(sampling);
      List<WeakErrors.Level> levels = found.levels();
      rates.add(
          new WeakRate(
              dim,
              beta,
              study.secondMoment(),
              theory,
              found.rate().mean(),
              found.rate().standardError()));
      for (WeakErrors.Level level : levels) {
        errors.add(
            new WeakError(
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
                      dim
                          + "D, beta "
                          + setting[1]
                          + "/8, rate "
                          + Numbers.format(found.rate().mean(), 2),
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
    return introduction("Weak-type errors of sinc quadrature", quick)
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

  private static Plot weakPlot(String title) {
    return Plot.of(title + "; dashed: theory", "h", "error of the second moment").logX().logY();
  }

  private static SineSeriesStudy study(int dim, double beta, boolean quick) {
    SineSeriesStudy study = SineSeriesStudy.of(dim, beta);
    return quick ? study.withGrids(QUICK_GRIDS[dim - 1][0], QUICK_GRIDS[dim - 1][1]) : study;
  }

  private static Findings introduction(String title, boolean quick) {
    return Findings.titled(title)
        .paragraph(
            SOURCE
                + (quick
                    ? " This is the small version: its meshes are coarser than the paper's."
                    : ""));
  }
}
