package org.whittle.report.internal.draw;

import java.awt.Color;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.form.FeFunction;

/** A mesh in its frame: paints the raster in given colours, and draws on top of it. */
public final class MeshPainter {
  private static final int OPAQUE = 0xff000000;
  private static final int ARROW_SPACING = 24;

  private final View view;
  private final Raster raster;
  private final Frame frame;

  public MeshPainter(
      String title, View view, Raster raster, @Nullable Axis colours, List<Frame.Key> keys) {
    this.view = view;
    this.raster = raster;
    Axis x = view.axis(0);
    if (view.stretched) {
      x = new Axis("x (axes not to the same scale)", x.low(), x.high(), false);
    }
    Frame.Axes axes =
        view.gdim == 3 ? null : new Frame.Axes(x, view.gdim == 1 ? null : view.axis(1));
    frame = new Frame(title, view.width, view.height, axes, colours, keys);
    if (view.gdim == 3) {
      drawBox();
    }
  }

  public Canvas canvas() {
    return frame.canvas;
  }

  /** Paints each pixel that shows a cell in its RGB colour, and the cells' borders if asked. */
  public void paint(IntUnaryOperator colour, boolean cells) {
    int[] pixels = new int[raster.cell.length];
    double ink = cells ? borderInk() : 0;
    for (int pixel = 0; pixel < pixels.length; pixel++) {
      if (raster.cell[pixel] >= 0) {
        double line = ink * Math.max(0, Math.min(1, 1.2 - raster.border[pixel]));
        double shade = raster.isOutline(pixel) ? 0.3 : raster.light[pixel] * (1 - line);
        int rgb = colour.applyAsInt(pixel);
        pixels[pixel] = OPAQUE | (shade < 1 ? Palette.mix(0, rgb, shade) : rgb);
      }
    }
    frame.canvas.paste(pixels, frame.area);
    if (view.gdim < 3) {
      frame.border();
    }
  }

  /** Arrows on a regular grid of pixels; the longest fills its square. */
  public void arrows(FeFunction f) {
    int spacing = ARROW_SPACING * Canvas.SCALE;
    List<double[]> arrows = new ArrayList<>();
    for (int row = (raster.height % spacing + spacing) / 2; row < raster.height; row += spacing) {
      for (int column = (raster.width % spacing + spacing) / 2;
          column < raster.width;
          column += spacing) {
        int pixel = row * raster.width + column;
        if (raster.cell[pixel] >= 0) {
          double[] seen = view.direction(f.inCell(raster.cell[pixel], raster.barycentric(pixel)));
          arrows.add(new double[] {column, row, seen[0], seen[1]});
        }
      }
    }
    double longest =
        arrows.stream()
            .mapToDouble(a -> Math.hypot(a[2], a[3]))
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    Path2D path = new Path2D.Double();
    for (double[] arrow : arrows) {
      double dx = 0.45 * ARROW_SPACING * arrow[2] / longest;
      double dy = 0.45 * ARROW_SPACING * arrow[3] / longest;
      if (Double.isFinite(dx + dy) && Math.hypot(dx, dy) > 0.5) {
        double x = x(arrow) + dx;
        double y = y(arrow) + dy;
        path.moveTo(x - 2 * dx, y - 2 * dy);
        path.lineTo(x, y);
        path.moveTo(x - 0.6 * dx + 0.3 * dy, y - 0.6 * dy - 0.3 * dx);
        path.lineTo(x, y);
        path.lineTo(x - 0.6 * dx - 0.3 * dy, y - 0.6 * dy + 0.3 * dx);
      }
    }
    frame.canvas.stroke(path, new Color(0x90000000, true), 2.2);
    frame.canvas.stroke(path, Color.WHITE, 1.1);
  }

  /** A disc at a point, unless the mesh hides it. */
  public void dot(double[] point, Color colour, double radius) {
    double[] pixel = view.project(point);
    if (isSeen(pixel)) {
      var disc = new Ellipse2D.Double(x(pixel) - radius, y(pixel) - radius, 2 * radius, 2 * radius);
      frame.canvas.stroke(disc, Color.WHITE, radius / 2);
      frame.canvas.fill(disc, colour);
      frame.canvas.stroke(disc, Canvas.INK, radius / 5);
    }
  }

  /** A thin line through points, over whatever is there. */
  public void polyline(List<double[]> points) {
    Path2D path = new Path2D.Double();
    for (double[] point : points) {
      double[] pixel = view.project(point);
      if (path.getCurrentPoint() == null) {
        path.moveTo(x(pixel), y(pixel));
      } else {
        path.lineTo(x(pixel), y(pixel));
      }
    }
    frame.canvas.stroke(path, new Color(0x70ffffff, true), 1.8);
    frame.canvas.stroke(path, Canvas.INK, 0.7);
  }

  /** A thick line between two points, unless the mesh hides its middle. */
  void segment(double[] from, double[] to, Color colour) {
    double[] a = view.project(from);
    double[] b = view.project(to);
    if (isSeen(new double[] {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2})) {
      frame.canvas.stroke(new Line2D.Double(x(a), y(a), x(b), y(b)), colour, 2.6);
    }
  }

  /** Borders fade as cells shrink towards a pixel, where they would blacken the picture. */
  private double borderInk() {
    double mean =
        IntStream.range(0, raster.cell.length)
            .filter(p -> raster.cell[p] >= 0)
            .mapToDouble(p -> Math.min(10, raster.border[p]))
            .average()
            .orElse(0);
    return Math.min(0.6, 0.12 + 0.25 * mean);
  }

  private boolean isSeen(double[] pixel) {
    int column = Math.max(0, Math.min(raster.width - 1, (int) pixel[0]));
    int row = Math.max(0, Math.min(raster.height - 1, (int) pixel[1]));
    return pixel[2] > raster.nearness[row * raster.width + column] - 12;
  }

  /** The bounding box's far edges, and ticks along three edges of its outline. */
  private void drawBox() {
    int nearest = 0b101;
    for (int corner = 0; corner < 8; corner++) {
      for (int bit = 1; bit < 8; bit *= 2) {
        if ((corner & bit) == 0 && corner != nearest && (corner | bit) != nearest) {
          double[] a = boxCorner(corner);
          double[] b = boxCorner(corner | bit);
          frame.canvas.line(x(a), y(a), x(b), y(b), Color.LIGHT_GRAY);
        }
      }
    }
    drawEdge(0, boxCorner(0b000), boxCorner(0b001), -0.55, 0.85);
    drawEdge(1, boxCorner(0b001), boxCorner(0b011), 0.75, 0.65);
    drawEdge(2, boxCorner(0b000), boxCorner(0b100), -1, 0);
  }

  /** Ticks that point in the direction (dx, dy), away from the box. */
  private void drawEdge(int index, double[] from, double[] to, double dx, double dy) {
    Canvas canvas = frame.canvas;
    double length = Math.hypot(x(to) - x(from), y(to) - y(from));
    canvas.line(x(from), y(from), x(to), y(to), Canvas.GREY);
    if (length < 30) {
      return;
    }
    Axis axis = view.axis(index);
    Axis.Marks marks = axis.marks((int) (length / 55));
    double size = Frame.TICK_TEXT - 2;
    double anchor = dx < 0 ? 1 : 0;
    for (Axis.Tick tick : marks.ticks()) {
      double t = axis.fraction(tick.value());
      double x = x(from) + t * (x(to) - x(from));
      double y = y(from) + t * (y(to) - y(from));
      canvas.line(x, y, x + 4 * dx, y + 4 * dy, Canvas.GREY);
      if (index != 2 || t * length > 12) {
        canvas.text(tick.text(), size, x + 7 * dx, y + 12 * dy, anchor);
      }
    }
    if (index == 2) {
      canvas.text(
          marks.label(), Frame.TICK_TEXT, x(to), y(to) - 18, marks.label().length() > 1 ? 0.3 : 1);
    } else {
      double gap = Math.signum(dx) * (8 + marks.widest(size) / 2);
      canvas.text(
          marks.label(),
          Frame.TICK_TEXT,
          (x(from) + x(to)) / 2 + gap,
          (y(from) + y(to)) / 2 + 32,
          anchor);
    }
  }

  /** The pixel of the corner that is at the upper end of the axes whose bits are set. */
  private double[] boxCorner(int bits) {
    double[] point = new double[3];
    Arrays.setAll(point, axis -> (bits >> axis & 1) == 1 ? view.upper[axis] : view.lower[axis]);
    return view.project(point);
  }

  private double x(double[] pixel) {
    return frame.area.getX() + pixel[0] / Canvas.SCALE;
  }

  private double y(double[] pixel) {
    return frame.area.getY() + pixel[1] / Canvas.SCALE;
  }
}
