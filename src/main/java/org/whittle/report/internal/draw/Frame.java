package org.whittle.report.internal.draw;

import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What surrounds the data in every figure: the title above, axes to the left and below, a colour
 * bar to the right, and the legend at the bottom, where it covers nothing. The sheet grows to fit.
 */
public final class Frame {
  static final double TICK_TEXT = 13;
  private static final double LABEL_TEXT = 14;
  private static final int TOP = 40;
  private static final int ROW = 21;
  private static final int SPECIMEN = 26;
  private static final int MOST_KEYS = 24;
  private static final int LEAST_WIDTH = 420;

  /** One entry of the legend. */
  public record Key(String label, Pen pen) {}

  /** The axes of a flat figure. That of an interval has no y axis. */
  public record Axes(Axis x, @Nullable Axis y) {}

  public final Canvas canvas;

  /** Where the data go, in whole points. */
  final Rectangle2D area;

  private final List<Double> gridX = new ArrayList<>();
  private final List<Double> gridY = new ArrayList<>();

  public Frame(
      String title,
      int width,
      int height,
      @Nullable Axes axes,
      @Nullable Axis colours,
      List<Key> keys) {
    Axis.Marks yMarks =
        axes == null || axes.y == null ? null : axes.y.marks(height / (axes.y.log() ? 30 : 45));
    int barHeight = Math.max(height, 150);
    Axis.Marks barMarks = colours == null ? null : colours.marks(barHeight / 40);
    int left = yMarks == null ? 50 : 42 + (int) Math.max(34, yMarks.widest(TICK_TEXT));
    int right =
        barMarks == null
            ? 30
            : 62
                + (int) barMarks.widest(TICK_TEXT)
                + (barMarks.label().isEmpty() ? 0 : 20)
                + (axes == null ? 30 : 0);
    int sheet = Math.max(LEAST_WIDTH, left + width + right);
    int body = barMarks == null ? height : barHeight;
    List<List<Key>> rows = rows(keys, sheet - 24);
    int bottom = TOP + body + 54 + (rows.isEmpty() ? 0 : 4);
    canvas = new Canvas(sheet, bottom + ROW * rows.size() + 4);
    int x = left + (sheet - left - width - right) / 2;
    int y = TOP + (body - height) / 2;
    area = new Rectangle2D.Double(x, y, width, height);
    double room = 2 * Math.min(area.getCenterX(), sheet - area.getCenterX()) - 16;
    boolean fits = Canvas.width(title, 15) < room;
    canvas.fitted(title, 15, fits ? area.getCenterX() : sheet / 2.0, 20, sheet - 16);
    if (axes != null) {
      drawX(axes.x, room);
      if (axes.y != null && yMarks != null) {
        drawY(axes.y, yMarks);
      }
    }
    if (colours != null && barMarks != null) {
      drawBar(
          colours,
          barMarks,
          new Rectangle2D.Double(area.getMaxX() + (axes == null ? 48 : 18), TOP, 16, barHeight));
    }
    for (int r = 0; r < rows.size(); r++) {
      drawKeys(rows.get(r), sheet, bottom + ROW * (r + 0.4));
    }
  }

  public void grid() {
    gridX.forEach(x -> canvas.line(x, area.getY(), x, area.getMaxY(), Canvas.FAINT));
    gridY.forEach(y -> canvas.line(area.getX(), y, area.getMaxX(), y, Canvas.FAINT));
  }

  public void border() {
    canvas.stroke(area, Canvas.INK, 1);
  }

  private void drawX(Axis axis, double room) {
    Axis.Marks marks = axis.marksAcross(area.getWidth(), TICK_TEXT);
    double free = Double.NEGATIVE_INFINITY;
    for (Axis.Tick tick : marks.ticks()) {
      double x = area.getX() + area.getWidth() * axis.fraction(tick.value());
      double half = Canvas.width(tick.text(), TICK_TEXT) / 2;
      canvas.line(x, area.getMaxY(), x, area.getMaxY() + length(tick), Canvas.INK);
      if (!tick.text().isEmpty() && x - half > free) {
        gridX.add(x);
        canvas.text(tick.text(), TICK_TEXT, x, area.getMaxY() + 17, 0.5);
        free = x + half + 4;
      }
    }
    canvas.fitted(marks.label(), LABEL_TEXT, area.getCenterX(), area.getMaxY() + 38, room);
  }

  private void drawY(Axis axis, Axis.Marks marks) {
    for (Axis.Tick tick : marks.ticks()) {
      double y = area.getMaxY() - area.getHeight() * axis.fraction(tick.value());
      canvas.line(area.getX() - length(tick), y, area.getX(), y, Canvas.INK);
      if (!tick.text().isEmpty()) {
        gridY.add(y);
        canvas.text(tick.text(), TICK_TEXT, area.getX() - 8, y, 1);
      }
    }
    canvas.upright(
        marks.label(),
        LABEL_TEXT,
        area.getX() - 24 - marks.widest(TICK_TEXT),
        area.getCenterY(),
        area.getHeight() + 70);
  }

  private void drawBar(Axis axis, Axis.Marks marks, Rectangle2D bar) {
    Palette palette = new Palette(axis.low(), axis.high());
    int width = (int) (bar.getWidth() * Canvas.SCALE);
    int height = (int) (bar.getHeight() * Canvas.SCALE);
    int[] pixels = new int[width * height];
    for (int row = 0; row < height; row++) {
      double value = axis.high() - (axis.high() - axis.low()) * (row + 0.5) / height;
      Arrays.fill(pixels, row * width, (row + 1) * width, 0xff000000 | palette.rgb(value));
    }
    canvas.paste(pixels, bar);
    canvas.stroke(bar, Canvas.INK, 1);
    for (Axis.Tick tick : marks.ticks()) {
      double y = bar.getMaxY() - bar.getHeight() * axis.fraction(tick.value());
      canvas.line(bar.getMaxX(), y, bar.getMaxX() + 4, y, Canvas.INK);
      canvas.text(tick.text(), TICK_TEXT, bar.getMaxX() + 8, y, 0);
    }
    canvas.upright(
        marks.label(),
        LABEL_TEXT,
        bar.getMaxX() + 24 + marks.widest(TICK_TEXT),
        bar.getCenterY(),
        bar.getHeight() + 70);
  }

  private void drawKeys(List<Key> row, int sheet, double y) {
    double x = Math.max(8, (sheet - row.stream().mapToDouble(Frame::width).sum()) / 2 + 9);
    for (Key key : row) {
      key.pen.specimen(canvas, x, y, SPECIMEN);
      canvas.text(key.label, TICK_TEXT, x + SPECIMEN + 6, y, 0);
      x += width(key);
    }
  }

  private static List<List<Key>> rows(List<Key> keys, double room) {
    List<Key> shown = new ArrayList<>(keys);
    if (keys.size() > MOST_KEYS) {
      shown.subList(MOST_KEYS - 1, keys.size()).clear();
      shown.add(
          new Key(
              "and " + (keys.size() - shown.size()) + " more", new Pen(Canvas.INK, Pen.Line.NONE)));
    }
    List<List<Key>> rows = new ArrayList<>();
    double used = Double.POSITIVE_INFINITY;
    for (Key key : shown) {
      if (used + width(key) > room) {
        rows.add(new ArrayList<>());
        used = 0;
      }
      rows.get(rows.size() - 1).add(key);
      used += width(key);
    }
    return rows;
  }

  private static double width(Key key) {
    return SPECIMEN + 24 + Canvas.width(key.label, TICK_TEXT);
  }

  private static double length(Axis.Tick tick) {
    return tick.text().isEmpty() ? 2.5 : 5;
  }
}
