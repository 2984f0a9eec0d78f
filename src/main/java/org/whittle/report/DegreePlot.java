package org.whittle.report;

import java.awt.Color;
import java.util.List;
import org.whittle.solve.Norm;
import org.whittle.study.DegreeStudy;
import org.whittle.study.DegreeStudy.Approximation;
import org.whittle.study.DegreeStudy.Row;

/**
 * The L2 and H10 errors of a {@link DegreeStudy} side by side, against h. Each degree has a colour,
 * each approximation a marker, and dashed guides show the theoretical slopes.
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
    return Graphics.png(() -> Canvas.sideBySide(panel(Norm.L2).draw(), panel(Norm.H10).draw()));
  }

  private Plot panel(Norm norm) {
    Plot plot =
        Plot.of(
                norm == Norm.L2 ? "Error in L2" : "Error of the gradient (H10)",
                "mesh size h",
                "error")
            .logX()
            .logY();
    for (Approximation of : Approximation.values()) {
      plot = plot.key(of.toString(), pen(Canvas.INK, of));
    }
    for (int degree : study.degrees()) {
      List<Row> rows = study.rows(degree);
      double[] h = rows.stream().mapToDouble(Row::h).toArray();
      Color colour = Palette.distinct(study.degrees().indexOf(degree));
      for (Approximation of :
          List.of(Approximation.SOLUTION, Approximation.INTERPOLANT, Approximation.PROJECTION)) {
        double[] errors = rows.stream().mapToDouble(row -> row.error(of, norm)).toArray();
        plot = plot.with(new Series("", pen(colour, of), Series.Role.DATA, h, errors));
      }
      int theory = rows.get(0).theory(norm);
      plot =
          plot.key("degree " + degree + ", slope " + theory, new Pen(colour, Pen.Line.DASHED))
              .slope("", theory);
    }
    return plot;
  }

  private static Pen pen(Color colour, Approximation of) {
    return switch (of) {
      case SOLUTION -> new Pen(colour, Pen.Line.SOLID, 0);
      case PROJECTION -> new Pen(colour, Pen.Line.DOTTED, 4);
      case INTERPOLANT -> new Pen(colour, Pen.Line.DOTTED, 2);
    };
  }
}
