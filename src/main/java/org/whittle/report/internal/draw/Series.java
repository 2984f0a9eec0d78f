package org.whittle.report.internal.draw;

import java.awt.Graphics2D;
import java.awt.geom.Path2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;

/**
 * Points joined by a line, which NaN breaks, or the corners of an area. Except in data, an infinite
 * coordinate means the plot's edge.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Series(String label, Pen pen, Role role, double[] x, double[] y) {
  public enum Role {
    /** Data: a point with no place on a logarithmic axis is left out. */
    DATA,
    /** Error bars and bands: what has no place on a logarithmic axis runs to the edge. */
    EXTENT,
    /** Guides and marks, which no slope refers to. */
    GUIDE
  }

  /**
   * Draws it inside the frame's area. A lone point of data gets a marker, or it would not be seen.
   */
  public void draw(Frame frame, Axis xAxis, Axis yAxis) {
    Rectangle2D area = frame.area;
    Path2D path = new Path2D.Double();
    List<Point2D> shown = new ArrayList<>();
    boolean joined = false;
    for (int i = 0; i < x.length; i++) {
      double across = area.getX() + area.getWidth() * place(xAxis, x[i]);
      double down = area.getMaxY() - area.getHeight() * place(yAxis, y[i]);
      if (Double.isNaN(across + down)) {
        joined &= pen.line() == Pen.Line.AREA;
        continue;
      }
      if (joined) {
        path.lineTo(across, down);
      } else {
        path.moveTo(across, down);
      }
      joined = true;
      shown.add(new Point2D.Double(across, down));
    }
    boolean lone = shown.size() == 1 && role == Role.DATA && pen.marker() < 0;
    var graphics = (Graphics2D) frame.canvas.graphics().create();
    graphics.clip(area);
    (lone ? new Pen(pen.colour(), pen.line(), 0) : pen).draw(graphics, path, shown);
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
