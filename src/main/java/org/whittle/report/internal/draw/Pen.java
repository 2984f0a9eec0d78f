package org.whittle.report.internal.draw;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.Shape;
import java.awt.geom.AffineTransform;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import java.util.List;

/** How a series looks: its colour, its kind of line, and the index of its marker or -1. */
public record Pen(Color colour, Line line, int marker) {
  /** The marker that is an open circle, larger than the others. */
  public static final int RING = Integer.MAX_VALUE;

  private static final double RADIUS = 3.5;

  /** A disc, a square, a triangle, a diamond and an inverted triangle, around the origin. */
  private static final List<Shape> MARKERS =
      List.of(
          new Ellipse2D.Double(-RADIUS, -RADIUS, 2 * RADIUS, 2 * RADIUS),
          polygon(4, 45),
          polygon(3, 90),
          polygon(4, 90),
          polygon(3, 270));

  public enum Line {
    NONE,
    SOLID,
    THIN,
    DASHED,
    DOTTED,
    AREA
  }

  public Pen(Color colour, Line line) {
    this(colour, line, -1);
  }

  /** The translucent fill for an area of this colour. */
  public static Pen wash(Color colour, int opacity) {
    return new Pen(
        new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), opacity), Line.AREA);
  }

  /** Draws a line along the shape, or fills it, and puts a marker on each of the points. */
  void draw(Graphics2D graphics, Shape shape, List<Point2D> points) {
    graphics.setColor(colour);
    graphics.setStroke(stroke());
    if (line == Line.AREA) {
      graphics.fill(shape);
    } else if (line != Line.NONE) {
      graphics.draw(shape);
    }
    if (marker >= 0) {
      for (Point2D point : points) {
        graphics.fill(
            AffineTransform.getTranslateInstance(point.getX(), point.getY())
                .createTransformedShape(
                    marker == RING
                        ? new BasicStroke(1.3f)
                            .createStrokedShape(new Ellipse2D.Double(-6, -6, 12, 12))
                        : MARKERS.get(marker % MARKERS.size())));
      }
    }
  }

  /** Draws the legend's specimen, from x to the right. */
  void specimen(Canvas canvas, double x, double y, double length) {
    draw(
        canvas.graphics(),
        line == Line.AREA
            ? new Rectangle2D.Double(x, y - 6, length, 12)
            : new Line2D.Double(x, y, x + length, y),
        List.of(new Point2D.Double(x + length / 2, y)));
  }

  private BasicStroke stroke() {
    return switch (line) {
      case DASHED -> broken(6, 4);
      case DOTTED -> broken(1.5f, 2.5f);
      default ->
          new BasicStroke(
              line == Line.SOLID ? 1.6f : 1, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND);
    };
  }

  /** A regular polygon that looks as large as the disc, with a corner in this direction. */
  private static Shape polygon(int corners, double degrees) {
    Path2D path = new Path2D.Double();
    for (int k = 0; k < corners; k++) {
      double angle = Math.toRadians(degrees + 360.0 * k / corners);
      double x = 1.3 * RADIUS * Math.cos(angle);
      double y = -1.3 * RADIUS * Math.sin(angle);
      if (k == 0) {
        path.moveTo(x, y);
      } else {
        path.lineTo(x, y);
      }
    }
    path.closePath();
    return path;
  }

  private static BasicStroke broken(float dash, float gap) {
    return new BasicStroke(
        1.3f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {dash, gap}, 0);
  }
}
