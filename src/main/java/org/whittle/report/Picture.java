package org.whittle.report;

import java.awt.Color;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Parallel;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.report.internal.draw.Axis;
import org.whittle.report.internal.draw.Canvas;
import org.whittle.report.internal.draw.Graphics;
import org.whittle.report.internal.draw.MeshDrawing;
import org.whittle.report.internal.draw.MeshPainter;
import org.whittle.report.internal.draw.Palette;
import org.whittle.report.internal.draw.Pen;
import org.whittle.report.internal.draw.Raster;
import org.whittle.report.internal.draw.Scene;
import org.whittle.report.internal.draw.Series;
import org.whittle.report.internal.draw.View;
import org.whittle.space.FunctionSpace;

/**
 * An immutable picture of a function or a mesh: a curve in 1D, a colour map in 2D, an oblique view
 * of curves and surfaces in 3D, and of a solid with one octant cut away. Functions are evaluated at
 * their element's degree, and a vector function is shown by its magnitude and arrows. A mixed
 * function's parts stand side by side.
 */
public final class Picture implements Figure {
  private final String title;
  private final Mesh mesh;
  private final @Nullable FeFunction function;
  private final List<double[]> points;

  /** One for each point, NaN where it has none. */
  private final double[] measured;

  private final @Nullable Axis range;
  private final boolean cells;

  /** Polylines, which only {@link #withLines} sets. */
  private List<List<double[]>> lines = List.of();

  private Picture(
      String title,
      Mesh mesh,
      @Nullable FeFunction function,
      List<double[]> points,
      double[] measured,
      @Nullable Axis range,
      boolean cells) {
    this.title = title;
    this.mesh = mesh;
    this.function = function;
    this.points = points;
    this.measured = measured;
    this.range = range;
    this.cells = cells;
  }

  public static Picture of(String title, FeFunction function) {
    return new Picture(
        title, function.space().mesh(), function.nodal(), List.of(), new double[0], null, false);
  }

  /** The cells, and the tags in colours. */
  public static Picture of(String title, Mesh mesh) {
    return new Picture(title, mesh, null, List.of(), new double[0], null, true);
  }

  /** Adds measurements, as discs in the colours of their values. */
  public Picture withPoints(List<double[]> places, double[] values) {
    if (places.size() != values.length) {
      throw new InvalidInputException(
          places.size() + " points have " + values.length + " values. Give one for each.");
    }
    for (double[] place : places) {
      if (place.length != mesh.gdim() || !Arrays.stream(place).allMatch(Double::isFinite)) {
        throw InvalidInputException.of(
            "The point %s cannot be shown on %s: it needs %s finite coordinates.",
            place, mesh, mesh.gdim());
      }
    }
    return new Picture(
            title,
            mesh,
            function,
            Stream.concat(points.stream(), places.stream().map(double[]::clone)).toList(),
            DoubleStream.concat(Arrays.stream(measured), Arrays.stream(values)).toArray(),
            range,
            cells)
        .withLines(lines);
  }

  /** Adds places, as small dots. */
  public Picture withPoints(List<double[]> places) {
    return withPoints(places, places.stream().mapToDouble(place -> Double.NaN).toArray());
  }

  /**
   * Fixes the ends of the colour bar, or in 1D of the vertical axis. Equal ends are moved apart.
   */
  public Picture withRange(double low, double high) {
    if (!(low <= high) || !Double.isFinite(high - low)) {
      throw InvalidInputException.of(
          "The range from %s to %s cannot be shown: its ends must be finite and ascend.",
          low, high);
    }
    return new Picture(
            title,
            mesh,
            function,
            points,
            measured,
            Axis.around("", DoubleStream.of(low, high), false, 0),
            cells)
        .withLines(lines);
  }

  /** Adds polylines, such as the paths of particles, to a map. */
  public Picture withLines(List<List<double[]>> more) {
    Picture picture = new Picture(title, mesh, function, points, measured, range, cells);
    picture.lines = Stream.concat(lines.stream(), more.stream()).toList();
    return picture;
  }

  /** Adds the cells' borders. */
  public Picture withMesh() {
    return new Picture(title, mesh, function, points, measured, range, true).withLines(lines);
  }

  @Override
  public String title() {
    return title;
  }

  @Override
  public byte[] png() {
    return Graphics.png(this::draw);
  }

  private Canvas draw() {
    if (function != null && function.space().isMixed()) {
      List<FeFunction> parts = function.parts();
      return IntStream.range(0, parts.size())
          .mapToObj(
              k ->
                  new Picture(
                          title + ", part " + k, mesh, parts.get(k), points, measured, range, cells)
                      .draw())
          .reduce(Canvas::sideBySide)
          .orElseThrow();
    }

    if (function != null && mesh.gdim() == 1) {
      return curve(function).draw();
    }
    boolean bare = function != null && points.isEmpty() && mesh.tdim() > 1;
    View view = new View(mesh, points, bare ? 0 : 0.025);
    if (function != null) {
      return map(function, view);
    }
    MeshPainter stage = MeshDrawing.draw(title, mesh, view);
    lines.forEach(stage::polyline);
    points.forEach(point -> stage.dot(point, Canvas.INK, dotRadius() / 2));
    return stage.canvas();
  }

  private Plot curve(FeFunction f) {
    Plot plot = Plot.paths(title, Map.of("", f));
    double[] x = points.stream().mapToDouble(point -> point[0]).toArray();
    plot =
        plot.with(
            new Series("", new Pen(Canvas.INK, Pen.Line.NONE, 0), Series.Role.DATA, x, measured));
    DoubleStream rug =
        IntStream.range(0, x.length).filter(i -> Double.isNaN(measured[i])).mapToDouble(i -> x[i]);
    if (cells) {
      rug =
          DoubleStream.concat(
              rug, IntStream.range(0, mesh.numVertices()).mapToDouble(v -> mesh.coordinate(v, 0)));
    }
    double[] marks = rug.toArray();
    double[] bottom = new double[marks.length];
    Arrays.fill(bottom, Double.NEGATIVE_INFINITY);
    plot =
        plot.with(
            new Series(
                "", new Pen(Canvas.GREY, Pen.Line.NONE, 2), Series.Role.GUIDE, marks, bottom));
    return range == null ? plot : plot.yRange(range.low(), range.high());
  }

  private Canvas map(FeFunction f, View view) {
    Raster raster = Scene.rasterise(mesh, view);
    boolean vector = !f.shape().isEmpty();
    double[] values = new double[raster.cell.length];
    if (mesh.cellType().isSimplex()
        && f.space().element().embeddedDegree() == 1
        && f.space().element().hasVertexNodes()) {
      evaluateLinear(f, raster, values);
    } else {
      Parallel.forEach(raster.height, row -> evaluate(f, raster, row, values));
    }
    int components = f.space().components();
    double[] nodal = f.values();
    DoubleStream atNodes =
        IntStream.range(0, f.space().numNodes())
            .mapToDouble(
                node ->
                    shown(
                        Arrays.copyOfRange(nodal, node * components, (node + 1) * components),
                        vector));
    Axis ends =
        range != null
            ? range
            : Axis.around(
                "", DoubleStream.of(extremes(atNodes.toArray(), values, measured)), false, 0);
    Palette palette = new Palette(ends.low(), ends.high());
    MeshPainter stage =
        new MeshPainter(
            title,
            view,
            raster,
            new Axis(vector ? "magnitude" : "", ends.low(), ends.high(), false),
            List.of());
    stage.paint(pixel -> palette.rgb(values[pixel]), cells);
    if (vector && components == mesh.gdim()) {
      stage.arrows(f);
    }
    lines.forEach(stage::polyline);
    for (int i = 0; i < measured.length; i++) {
      boolean known = !Double.isNaN(measured[i]);
      stage.dot(
          points.get(i),
          known ? new Color(palette.rgb(measured[i])) : Canvas.INK,
          known ? dotRadius() : dotRadius() / 2);
    }
    return stage.canvas();
  }

  /** The basis functions must be the barycentric coordinates, in their order. */
  private static void evaluateLinear(FeFunction f, Raster raster, double[] values) {
    double[] nodal = f.values();
    FunctionSpace space = f.space();
    boolean vector = !f.shape().isEmpty();
    int corners = space.element().size();
    double[] value = new double[space.components()];
    for (int pixel = 0; pixel < values.length; pixel++) {
      int cell = raster.cell[pixel];
      for (int c = 0; cell >= 0 && c < value.length; c++) {
        double first = nodal[space.node(cell, 0) * value.length + c];
        value[c] = first;
        for (int i = 1; i < corners; i++) {
          double rise = nodal[space.node(cell, i) * value.length + c] - first;
          value[c] += raster.lambda[pixel * corners + i] * rise;
        }
      }
      values[pixel] = cell < 0 ? Double.NaN : shown(value, vector);
    }
  }

  /** A pixel between two evaluated ones of its own cell takes their mean, which halves the work. */
  private static void evaluate(FeFunction f, Raster raster, int row, double[] values) {
    int end = (row + 1) * raster.width;
    for (int parity = 0; parity < 2; parity++) {
      for (int pixel = row * raster.width + parity; pixel < end; pixel += 2) {
        int cell = raster.cell[pixel];
        if (cell < 0) {
          values[pixel] = Double.NaN;
        } else if (parity == 1
            && pixel + 1 < end
            && raster.cell[pixel - 1] == cell
            && raster.cell[pixel + 1] == cell) {
          values[pixel] = values[pixel - 1] / 2 + values[pixel + 1] / 2;
        } else {
          values[pixel] = shown(f.inCell(cell, raster.barycentric(pixel)), !f.shape().isEmpty());
        }
      }
    }
  }

  private static double[] extremes(double[]... lists) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double[] list : lists) {
      for (double value : list) {
        if (Double.isFinite(value)) {
          low = Math.min(low, value);
          high = Math.max(high, value);
        }
      }
    }
    return new double[] {low, high};
  }

  private double dotRadius() {
    return Math.max(1.5, Math.min(4.5, 50 / Math.sqrt(points.size())));
  }

  private static double shown(double[] value, boolean vector) {
    double magnitude = 0;
    for (int c = 0; vector && c < value.length; c++) {
      magnitude = Math.hypot(magnitude, value[c]);
    }
    return vector ? magnitude : value[0];
  }
}
