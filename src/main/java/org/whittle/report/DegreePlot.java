package org.whittle.report;

import java.awt.Color;
import java.util.List;
import org.whittle.report.internal.draw.Canvas;
import org.whittle.report.internal.draw.Graphics;
import org.whittle.report.internal.draw.Palette;
import org.whittle.report.internal.draw.Pen;
import org.whittle.report.internal.draw.Series;
import org.whittle.solve.Norm;
import org.whittle.study.DegreeStudy;
import org.whittle.study.DegreeStudy.Approximation;
import org.whittle.study.DegreeStudy.Row;

/**
 * The errors of a {@link DegreeStudy} against h, with a panel for each norm. Each degree has a
 * colour, each approximation a kind of line and a marker, and grey guides have the slopes of
 * theory.
 */
public final class DegreePlot implements Figure {
  private final DegreeStudy study;

  private DegreePlot(DegreeStudy study) {
    this.study = study;
  }

  public static DegreePlot of(DegreeStudy study) {
    return new DegreePlot(study);
  }

  @Override
  public String title() {
    return "Errors by degree and mesh size";
  }

  @Override
  public byte[] png() {
    return Graphics.png(
        () ->
            study.norms().stream()
                .map(norm -> panel(norm).draw())
                .reduce(Canvas::sideBySide)
                .orElseThrow());
  }

  /** The panel of one norm. */
  public Plot panel(Norm norm) {
    String title =
        switch (norm) {
          case L2, H1, HDIV, HCURL -> "Error in " + norm;
          case H10 -> "Error of the gradient (H10)";

          case LINF -> "Largest error (LINF)";
        };
    Plot plot = Plot.of(title, "mesh size h", "error").logX().logY();
    for (Approximation of : study.approximations()) {
      plot = plot.key(of.toString(), pen(Canvas.INK, of));
    }
    plot = plot.key("slope in theory", new Pen(Canvas.GREY, Pen.Line.THIN));
    for (int degree : study.degrees()) {
      List<Row> rows = study.rows(degree);
      double[] h = rows.stream().mapToDouble(Row::h).toArray();
      Color colour = Palette.distinct(study.degrees().indexOf(degree));
      for (Approximation of : study.approximations()) {
        double[] errors = rows.stream().mapToDouble(row -> row.error(of, norm)).toArray();
        plot = plot.with(new Series("", pen(colour, of), Series.Role.DATA, h, errors));
      }
      int theory = rows.get(0).theory(norm);
      plot = plot.key("degree " + degree + ", slope " + theory, new Pen(colour, Pen.Line.SOLID));
      // The guide lies under the last step that is clear of rounding.
      for (int last = rows.size() - 1; last > 0; last--) {
        Row row = rows.get(last);
        if (!Double.isNaN(row.rate(Approximation.PROJECTION, norm))) {
          double low =
              0.45
                  * study.approximations().stream()
                      .mapToDouble(of -> row.error(of, norm))
                      .min()
                      .orElseThrow();
          double[] x = {h[last], h[last - 1]};
          double[] y = {low, low * Math.pow(x[1] / x[0], theory)};
          plot =
              plot.with(
                  new Series("", new Pen(Canvas.GREY, Pen.Line.THIN), Series.Role.GUIDE, x, y));
          break;
        }
      }
    }
    return plot;
  }

  /** The interpolant's open ring stays visible around a marker that lies under it. */
  private static Pen pen(Color colour, Approximation of) {
    return switch (of) {
      case SOLUTION -> new Pen(colour, Pen.Line.DOTTED, 2);
      case PROJECTION -> new Pen(colour, Pen.Line.SOLID, 0);
      case INTERPOLANT -> new Pen(colour, Pen.Line.DASHED, Pen.RING);
    };
  }
}
