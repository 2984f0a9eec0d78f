package org.whittle.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.List;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** How a series looks: its colour, its kind of line, and the index of its marker or -1. */
record Pen(Color colour, Line line, int marker) {
  static final int MARKER_SIZE = 7;

  private static final List<Marker> MARKERS =
      List.of(
          SeriesMarkers.CIRCLE,
          SeriesMarkers.SQUARE,
          SeriesMarkers.TRIANGLE_UP,
          SeriesMarkers.DIAMOND,
          SeriesMarkers.TRIANGLE_DOWN);

  enum Line {
    NONE,
    SOLID,
    THIN,
    DASHED,
    DOTTED,
    AREA
  }

  Pen(Color colour, Line line) {
    this(colour, line, -1);
  }

  /** The translucent fill for an area of this colour. */
  static Pen wash(Color colour, int opacity) {
    return new Pen(
        new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), opacity), Line.AREA);
  }

  Marker shape() {
    return marker < 0 ? SeriesMarkers.NONE : MARKERS.get(marker % MARKERS.size());
  }

  BasicStroke stroke() {
    return switch (line) {
      case DASHED -> broken(6, 4);
      case DOTTED -> broken(1.5f, 2.5f);
      default ->
          new BasicStroke(
              line == Line.SOLID ? 1.6f : 1, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND);
    };
  }

  /** Draws the legend's specimen, from x to the right. */
  void specimen(Canvas canvas, double x, double y, double length) {
    var graphics = canvas.graphics();
    graphics.setColor(colour);
    graphics.setStroke(stroke());
    if (line == Line.AREA) {
      graphics.fill(new Rectangle2D.Double(x, y - 6, length, 12));
    } else if (line != Line.NONE) {
      graphics.draw(new Line2D.Double(x, y, x + length, y));
    }
    shape().paint(graphics, x + length / 2, y, MARKER_SIZE);
  }

  private static BasicStroke broken(float dash, float gap) {
    return new BasicStroke(
        1.3f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {dash, gap}, 0);
  }
}
