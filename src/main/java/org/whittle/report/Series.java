package org.whittle.report;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Path2D;
import java.util.Arrays;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.XYSeries.XYSeriesRenderStyle;

/**
 * Points joined by a line, which NaN breaks, or the corners of an area. Except in data, an infinite
 * coordinate means the plot's edge.
 */
final class Series {
  final String label;
  final Pen pen;
  final Role role;
  final double[] x;
  final double[] y;

  enum Role {
    /** Data: a point with no place on a logarithmic axis is left out. */
    DATA,
    /** Error bars and bands: what has no place on a logarithmic axis runs to the edge. */
    EXTENT,
    /** Guides and marks, which no slope refers to. */
    GUIDE
  }

  /** Takes over the arrays. */
  Series(String label, Pen pen, Role role, double[] x, double[] y) {
    this.label = label;
    this.pen = pen;
    this.role = role;
    this.x = x;
    this.y = y;
  }

  /** Adds this series to a chart of the unit square. */
  void addTo(XYChart chart, Axis xAxis, Axis yAxis) {
    double[] across = new double[x.length];
    double[] up = new double[x.length];
    int count = 0;
    for (int i = 0; i < x.length; i++) {
      double u = place(xAxis, x[i]);
      double v = place(yAxis, y[i]);
      boolean shown = !Double.isNaN(u + v);
      if (shown || (count > 0 && pen.line() != Pen.Line.AREA)) {
        across[count] = shown ? u : 0;
        up[count++] = shown ? v : Double.NaN;
      }
    }
    if (count == 0) {
      return;
    }
    XYSeries drawn =
        chart.addSeries(
            Integer.toString(chart.getSeriesCollection().size()),
            Arrays.copyOf(across, count),
            Arrays.copyOf(up, count));
    drawn.setXYSeriesRenderStyle(
        switch (pen.line()) {
          case AREA -> XYSeriesRenderStyle.PolygonArea;
          case NONE, DASHED, DOTTED -> XYSeriesRenderStyle.Scatter;
          default -> XYSeriesRenderStyle.Line;
        });
    drawn.setLineColor(pen.line() == Pen.Line.AREA ? new Color(0, true) : pen.colour());
    drawn.setLineStyle(pen.stroke());
    drawn.setFillColor(pen.colour());
    drawn.setMarkerColor(pen.colour());
    drawn.setMarker(
        (count == 1 && role == Role.DATA && pen.marker() < 0
                ? new Pen(pen.colour(), pen.line(), 0)
                : pen)
            .shape());
  }

  /** XChart starts a dash anew at each point, which makes a curve of many points look solid. */
  void drawDashes(Frame frame, Axis xAxis, Axis yAxis) {
    if (pen.line() != Pen.Line.DASHED && pen.line() != Pen.Line.DOTTED) {
      return;
    }
    Path2D path = new Path2D.Double();
    boolean joined = false;
    for (int i = 0; i < x.length; i++) {
      double across = frame.area.getX() + frame.area.getWidth() * place(xAxis, x[i]);
      double down = frame.area.getMaxY() - frame.area.getHeight() * place(yAxis, y[i]);
      boolean shown = !Double.isNaN(across + down);
      if (shown && joined) {
        path.lineTo(across, down);
      } else if (shown) {
        path.moveTo(across, down);
      }
      joined = shown;
    }
    var graphics = (Graphics2D) frame.canvas.graphics().create();
    graphics.clip(frame.area);
    graphics.setColor(pen.colour());
    graphics.setStroke(pen.stroke());
    graphics.draw(path);
    graphics.dispose();
  }

  private double place(Axis axis, double value) {
    if (role != Role.DATA && (Double.isInfinite(value) || (axis.log() && value <= 0))) {
      double inset = pen.marker() < 0 ? 0 : 0.01;
      return value > 0 ? 1 - inset : inset;
    }
    return Math.max(-100, Math.min(100, axis.fraction(value)));
  }
}
