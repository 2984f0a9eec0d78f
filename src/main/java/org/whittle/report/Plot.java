package org.whittle.report;

import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.report.internal.draw.Axis;
import org.whittle.report.internal.draw.Canvas;
import org.whittle.report.internal.draw.Curves;
import org.whittle.report.internal.draw.Frame;
import org.whittle.report.internal.draw.Graphics;
import org.whittle.report.internal.draw.Palette;
import org.whittle.report.internal.draw.Pen;
import org.whittle.report.internal.draw.Pen.Line;
import org.whittle.report.internal.draw.Series;
import org.whittle.report.internal.draw.Series.Role;

/**
 * An immutable plot of y against x: each method returns a new one. Series with the same label share
 * a colour and a legend entry, and one with an empty label has no entry. Points that have no place
 * (NaN, or not positive on a logarithmic axis) are left out.
 */
public final class Plot implements Figure {
  private static final int WIDTH = 500;
  private static final int HEIGHT = 330;

  static {
    // Java settles whether it is headless when the first colour is made.
    Graphics.stayHeadless();
  }

  private final String title;
  private final Axis xAxis;
  private final Axis yAxis;
  private final List<Series> series;

  /** An axis's ends are NaN where the data decide them. */
  private Plot(String title, Axis xAxis, Axis yAxis, List<Series> series) {
    this.title = title;
    this.xAxis = xAxis;
    this.yAxis = yAxis;
    this.series = series;
  }

  public static Plot of(String title, String xLabel, String yLabel) {
    return new Plot(title, open(xLabel, false), open(yLabel, false), List.of());
  }

  /** Bars of the given heights between consecutive edges. */
  public static Plot histogram(
      String title, String xLabel, String yLabel, double[] edges, double[] heights) {
    if (edges.length != heights.length + 1) {
      throw InvalidInputException.of(
          "A histogram of %s bars needs %s edges, not %s.",
          heights.length, heights.length + 1, edges.length);
    }
    double[] x = new double[4 * heights.length];
    double[] y = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      x[i] = edges[(i + 2) / 4];
      y[i] = i % 4 == 1 || i % 4 == 2 ? heights[i / 4] : 0;
    }
    Color colour = Palette.distinct(0);
    return of(title, xLabel, yLabel)
        .with(new Series("", Pen.wash(colour, 110), Role.EXTENT, x, y))
        .with(new Series("", new Pen(colour, Line.THIN), Role.EXTENT, x, y));
  }

  /** Functions on intervals, in the map's order, each at its element's degree. */
  public static Plot paths(String title, Map<String, FeFunction> functions) {
    Plot plot = of(title, "x", "");
    for (var entry : functions.entrySet()) {
      FeFunction f = entry.getValue().nodal();
      for (int c = 0; c < f.space().valueSize(); c++) {
        String label =
            f.shape().isEmpty() ? entry.getKey() : (entry.getKey() + " component " + c).strip();
        double[][] curve = Curves.sample(f, c);
        Line line = f.space().mesh().numCells() > 200 ? Line.THIN : Line.SOLID;
        plot = plot.data(label, line, false, curve[0], curve[1]);
      }
    }
    return plot;
  }

  public Plot logX() {
    return new Plot(title, open(xAxis.label(), true), yAxis, series);
  }

  public Plot logY() {
    return new Plot(title, xAxis, open(yAxis.label(), true), series);
  }

  public Plot line(String label, double[] x, double[] y) {
    return data(label, Line.SOLID, false, x, y);
  }

  public Plot dashed(String label, double[] x, double[] y) {
    return data(label, Line.DASHED, false, x, y);
  }

  public Plot points(String label, double[] x, double[] y) {
    return data(label, Line.NONE, true, x, y);
  }

  public Plot linePoints(String label, double[] x, double[] y) {
    return data(label, Line.SOLID, true, x, y);
  }

  /** Joined points, each with a bar from y - halfWidth to y + halfWidth. */
  public Plot errorBars(String label, double[] x, double[] y, double[] halfWidth) {
    requireSameLength(label, x, y);
    requireSameLength(label, x, halfWidth);
    double[] barX = new double[3 * x.length];
    double[] barY = new double[barX.length];
    for (int i = 0; i < x.length; i++) {
      Arrays.fill(barX, 3 * i, 3 * i + 3, x[i]);
      barY[3 * i] = y[i] - halfWidth[i];
      barY[3 * i + 1] = y[i] + halfWidth[i];
      barY[3 * i + 2] = Double.NaN;
    }
    Pen pen = new Pen(Palette.distinct(colourOf(label)), Line.THIN);
    return linePoints(label, x, y).with(new Series("", pen, Role.EXTENT, barX, barY));
  }

  /** The area between two curves. */
  public Plot band(String label, double[] x, double[] low, double[] high) {
    requireSameLength(label, x, low);
    requireSameLength(label, x, high);
    int[] known =
        IntStream.range(0, x.length).filter(i -> !Double.isNaN(low[i] + high[i])).toArray();
    double[] aroundX = new double[2 * known.length];
    double[] aroundY = new double[aroundX.length];
    for (int k = 0; k < known.length; k++) {
      int back = aroundX.length - 1 - k;
      aroundX[k] = x[known[k]];
      aroundX[back] = x[known[k]];
      aroundY[k] = low[known[k]];
      aroundY[back] = high[known[k]];
    }
    Pen pen = Pen.wash(Palette.distinct(colourOf(label)), 56);
    return with(new Series(label, pen, Role.EXTENT, aroundX, aroundY));
  }

  /**
   * A dashed guide y = c x^rate for logarithmic axes, in the previous series' colour and just below
   * the half of it that has the smaller values.
   */
  public Plot slope(String label, double rate) {
    Series data = previous();
    double[] x =
        IntStream.range(0, data.x().length)
            .filter(i -> isPositive(data, i))
            .mapToDouble(i -> data.x()[i])
            .sorted()
            .toArray();
    if (x.length == 0) {
      return this;
    }
    return rate >= 0
        ? slope(label, rate, x[0], x[x.length / 2])
        : slope(label, rate, x[(x.length - 1) / 2], x[x.length - 1]);
  }

  public Plot verticalLine(String label, double x) {
    long earlier =
        series.stream()
            .filter(s -> s.y().length == 2 && s.role() == Role.GUIDE && Double.isInfinite(s.y()[0]))
            .count();
    Pen pen = new Pen(earlier == 0 ? Canvas.INK : Palette.distinct((int) earlier), Line.DASHED);
    double[] y = {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    return with(new Series(label, pen, Role.GUIDE, new double[] {x, x}, y));
  }

  @Override
  public String title() {
    return title;
  }

  @Override
  public byte[] png() {
    return Graphics.png(this::draw);
  }

  /** The guide of {@link #slope(String, double)} between two values of x. */
  Plot slope(String label, double rate, double from, double to) {
    Series data = previous();
    double start =
        0.65
            * IntStream.range(0, data.x().length)
                .filter(i -> isPositive(data, i) && data.x()[i] >= from && data.x()[i] <= to)
                .mapToDouble(i -> data.y()[i] * Math.pow(from / data.x()[i], rate))
                .min()
                .orElse(Double.NaN);
    double[] y = {start, start * Math.pow(to / from, rate)};
    Pen pen = new Pen(data.pen().colour(), Line.DASHED);
    return Double.isFinite(y[1])
        ? with(new Series(label, pen, Role.GUIDE, new double[] {from, to}, y))
        : this;
  }

  /** Shades the strip between two values of x. */
  Plot strip(String label, double from, double to) {
    double edge = Double.POSITIVE_INFINITY;
    return with(
        new Series(
            label,
            Pen.wash(Canvas.GREY, 30),
            Role.GUIDE,
            new double[] {from, to, to, from},
            new double[] {-edge, -edge, edge, edge}));
  }

  /** Adds an entry to the legend alone. */
  Plot key(String label, Pen pen) {
    return with(new Series(label, pen, Role.GUIDE, new double[0], new double[0]));
  }

  Plot yRange(double low, double high) {
    return new Plot(title, xAxis, new Axis(yAxis.label(), low, high, yAxis.log()), series);
  }

  Plot with(Series more) {
    return new Plot(title, xAxis, yAxis, Stream.concat(series.stream(), Stream.of(more)).toList());
  }

  Canvas draw() {
    Axis x = fit(xAxis, s -> s.x(), 0.04);
    Axis y = fit(yAxis, s -> s.y(), 0.05);
    Map<String, Frame.Key> keys = new LinkedHashMap<>();
    series.stream()
        .filter(s -> !s.label().isEmpty())
        .forEach(
            s ->
                keys.merge(
                    s.label(),
                    new Frame.Key(s.label(), s.pen()),
                    (old, key) -> old.pen().line() == Line.AREA ? key : old));
    Frame frame =
        new Frame(title, WIDTH, HEIGHT, new Frame.Axes(x, y), null, List.copyOf(keys.values()));
    frame.grid();
    series.stream()
        .sorted(Comparator.comparing(s -> s.pen().line() != Line.AREA))
        .forEach(s -> s.draw(frame, x, y));
    frame.border();
    return frame.canvas;
  }

  private Axis fit(Axis axis, Function<Series, double[]> values, double margin) {
    if (!Double.isNaN(axis.low())) {
      return axis;
    }
    return Axis.around(
        axis.label(),
        series.stream().map(values).flatMapToDouble(Arrays::stream),
        axis.log(),
        margin);
  }

  private Plot data(String label, Line line, boolean markers, double[] x, double[] y) {
    requireSameLength(label, x, y);
    int index = colourOf(label);
    Pen pen = new Pen(Palette.distinct(index), line, markers ? index : -1);
    return with(new Series(label, pen, Role.DATA, x.clone(), y.clone()));
  }

  /** The palette's index for a label: that of its earlier series, or else the next free one. */
  private int colourOf(String label) {
    List<String> labels =
        series.stream()
            .filter(s -> s.role() == Role.DATA || s.pen().line() == Line.AREA)
            .filter(s -> s.role() != Role.GUIDE)
            .map(s -> s.label())
            .toList();
    List<String> owners = new ArrayList<>();
    for (String earlier : labels) {
      if (earlier.isEmpty() || !owners.contains(earlier)) {
        owners.add(earlier);
      }
    }
    return !label.isEmpty() && owners.contains(label) ? owners.indexOf(label) : owners.size();
  }

  private Series previous() {
    return series.stream()
        .filter(s -> s.role() == Role.DATA)
        .reduce((earlier, later) -> later)
        .orElseThrow(
            () ->
                InvalidInputException.of(
                    "A slope is drawn beside a series, but \"%s\" has none. Add the series first.",
                    title));
  }

  private static boolean isPositive(Series data, int i) {
    return data.x()[i] > 0 && data.y()[i] > 0 && Double.isFinite(data.x()[i] + data.y()[i]);
  }

  private static Axis open(String label, boolean log) {
    return new Axis(label, Double.NaN, Double.NaN, log);
  }

  private static void requireSameLength(String label, double[] x, double[] y) {
    if (x.length != y.length) {
      throw InvalidInputException.of(
          "The series \"%s\" has %s values of x but %s to go with them. Give one for each x.",
          label, x.length, y.length);
    }
  }
}
