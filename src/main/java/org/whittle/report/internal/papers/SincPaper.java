package org.whittle.report.internal.papers;

import java.util.Locale;
import org.whittle.report.Findings;
import org.whittle.study.Estimate;
import org.whittle.study.SineSeriesStudy;

/** What the two studies in section 4 of the paper of Bolin, Kirchner and Kovacs share. */
final class SincPaper {
  private static final String SOURCE =
      "D. Bolin, K. Kirchner and M. Kovacs, Numerical solution of fractional elliptic stochastic PDEs with spatial white noise, section 4. "
          + "The equation is (0.25 - Laplace)^beta u = W on the unit interval, square and cube, with u = 0 on the boundary, P1 elements and sinc quadrature.";

  /** The coarsest grid's cells and the number of grids in the small version, by dimension. */
  private static final int[][] QUICK_GRIDS = {{32, 3}, {8, 3}, {5, 2}};

  private SincPaper() {}

  static SineSeriesStudy study(int dim, double beta, boolean quick) {
    SineSeriesStudy study = SineSeriesStudy.of(dim, beta);
    return quick ? study.withGrids(QUICK_GRIDS[dim - 1][0], QUICK_GRIDS[dim - 1][1]) : study;
  }

  static Findings introduction(String title, boolean quick) {
    return Findings.titled(title)
        .paragraph(
            SOURCE
                + (quick
                    ? " This is the small version: its meshes are coarser than the paper's, which lowers the rates in 2D and 3D."
                    : ""));
  }

  static String label(int eighths, Estimate rate) {
    return String.format(Locale.ROOT, "beta %d/8, rate %.2f", eighths, rate.mean());
  }
}
