package org.whittle.report.internal.draw;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.whittle.element.CellType;

/**
 * A depth buffer that keeps, for each pixel, the point of the mesh that is seen there: its cell and
 * barycentric coordinates. Functions are evaluated afterwards, once a pixel and at their own
 * degree. Pixel {@code row * width + column} has its centre at (column + 1/2, row + 1/2).
 */
public final class Raster {
  private static final double SLACK = 1e-9;

  public final int width;
  public final int height;

  /** The cell, or -1 where none is seen. */
  public final int[] cell;

  final float[] nearness;

  /** The brightness, from 0 to 1. */
  final float[] light;

  /** The distance to the cell's border, in pixels. */
  final float[] border;

  private final CellType type;
  private final int corners;

  /** Each pixel's barycentric coordinates. */
  public final float[] lambda;

  /** A point of a cell: where it is seen, its barycentric coordinates, and its place. */
  @SuppressWarnings("ArrayRecordComponent")
  record Corner(double[] pixel, double[] lambda, double[] x) {}

  /** Chooses among the points a + s (b - a) + t (c - a) of a triangle. */
  interface Mask {
    boolean shows(double s, double t);
  }

  Raster(View view, CellType type) {
    this.type = type;
    width = view.width * Canvas.SCALE;
    height = view.height * Canvas.SCALE;
    corners = type.dim() + 1;
    cell = new int[width * height];
    nearness = new float[cell.length];
    light = new float[cell.length];
    border = new float[cell.length];
    lambda = new float[cell.length * corners];
    Arrays.fill(cell, -1);
    Arrays.fill(nearness, Float.NEGATIVE_INFINITY);
  }

  public double[] barycentric(int pixel) {
    double[] point = new double[corners];
    for (int i = 0; i < corners; i++) {
      point[i] = lambda[pixel * corners + i];
    }
    return point;
  }

  /** Whether the pixel is on the outline of the mesh, or of a part that hides another. */
  boolean isOutline(int pixel) {
    int column = pixel % width;
    if (column == 0 || column == width - 1 || pixel < width || pixel >= cell.length - width) {
      return false;
    }
    float behind =
        Math.min(
            nearness[pixel - 1] + nearness[pixel + 1],
            nearness[pixel - width] + nearness[pixel + width]);
    return 2 * nearness[pixel] - behind > 16;
  }

  void triangle(int owner, Corner a, Corner b, Corner c, boolean lit, @Nullable Mask mask) {
    double[] p = a.pixel;
    int left =
        Math.max(
            0, (int) Math.ceil(Math.min(p[0], Math.min(b.pixel[0], c.pixel[0])) - 0.5 - SLACK));
    int right =
        Math.min(
            width - 1,
            (int) Math.floor(Math.max(p[0], Math.max(b.pixel[0], c.pixel[0])) - 0.5 + SLACK));
    int top =
        Math.max(
            0, (int) Math.ceil(Math.min(p[1], Math.min(b.pixel[1], c.pixel[1])) - 0.5 - SLACK));
    int bottom =
        Math.min(
            height - 1,
            (int) Math.floor(Math.max(p[1], Math.max(b.pixel[1], c.pixel[1])) - 0.5 + SLACK));
    double[] u = {b.pixel[0] - p[0], b.pixel[1] - p[1], b.pixel[2] - p[2]};
    double[] v = {c.pixel[0] - p[0], c.pixel[1] - p[1], c.pixel[2] - p[2]};
    double area = u[0] * v[1] - u[1] * v[0];
    if (left > right || top > bottom || Math.abs(area) < 1e-12) {
      return;
    }
    float brightness = lit ? brightness(u, v, area) : 1;
    double[] steepness = new double[type.numFacets()];
    for (int i = 0; i < steepness.length; i++) {
      double alongU = type.facetCoordinate(i, b.lambda) - type.facetCoordinate(i, a.lambda);
      double alongV = type.facetCoordinate(i, c.lambda) - type.facetCoordinate(i, a.lambda);
      double dx = (alongU * v[1] - alongV * u[1]) / area;
      double dy = (alongV * u[0] - alongU * v[0]) / area;
      steepness[i] = Math.sqrt(dx * dx + dy * dy);
    }
    double[] point = new double[corners];
    for (int row = top; row <= bottom; row++) {
      for (int column = left; column <= right; column++) {
        double x = column + 0.5 - p[0];
        double y = row + 0.5 - p[1];
        double s = (x * v[1] - y * v[0]) / area;
        double t = (y * u[0] - x * u[1]) / area;
        double near = p[2] + s * u[2] + t * v[2];
        int pixel = row * width + column;
        if (s < -SLACK || t < -SLACK || s + t > 1 + SLACK || near <= nearness[pixel]) {
          continue;
        }
        double distance = Double.POSITIVE_INFINITY;
        for (int i = 0; i < corners; i++) {
          point[i] = (1 - s - t) * a.lambda[i] + s * b.lambda[i] + t * c.lambda[i];
        }
        for (int i = 0; i < steepness.length; i++) {
          if (steepness[i] > 1e-7) {
            distance = Math.min(distance, type.facetCoordinate(i, point) / steepness[i]);
          }
        }
        if (mask == null || mask.shows(s, t)) {
          store(pixel, owner, point, near, brightness, distance);
        }
      }
    }
  }

  /** A piece of an interval as a round tube, whose radius is in pixels. */
  void tube(int owner, Corner a, Corner b, double radius) {
    double[] from = a.pixel;
    double[] to = b.pixel;
    double span = b.lambda[1] - a.lambda[1];
    double dx = to[0] - from[0];
    double dy = to[1] - from[1];
    double length = Math.max(1e-9, Math.sqrt(dx * dx + dy * dy));
    double[] point = new double[2];
    int right = Math.min(width - 1, (int) (Math.max(from[0], to[0]) + radius));
    int bottom = Math.min(height - 1, (int) (Math.max(from[1], to[1]) + radius));
    for (int row = Math.max(0, (int) (Math.min(from[1], to[1]) - radius)); row <= bottom; row++) {
      for (int column = Math.max(0, (int) (Math.min(from[0], to[0]) - radius));
          column <= right;
          column++) {
        double x = column + 0.5 - from[0];
        double y = row + 0.5 - from[1];
        double along = (x * dx + y * dy) / length / length;
        double t = Math.max(0, Math.min(1, along));
        double bulge = radius * radius - (x - t * dx) * (x - t * dx) - (y - t * dy) * (y - t * dy);
        double near = from[2] + t * (to[2] - from[2]) + Math.sqrt(bulge);
        if (bulge >= 0 && near > nearness[row * width + column]) {
          point[1] = a.lambda[1] + t * span;
          point[0] = 1 - point[1];
          double beyond = a.lambda[1] + along * span;
          store(
              row * width + column,
              owner,
              point,
              near,
              1,
              Math.abs(Math.min(beyond, 1 - beyond) * length / span));
        }
      }
    }
  }

  private void store(
      int pixel, int owner, double[] point, double near, float brightness, double distance) {
    cell[pixel] = owner;
    nearness[pixel] = (float) near;
    light[pixel] = brightness;
    border[pixel] = (float) distance;
    for (int i = 0; i < corners; i++) {
      lambda[pixel * corners + i] = (float) point[i];
    }
  }

  /** A soft light from above the viewer's left shoulder, so that colours stay near the bar's. */
  private static float brightness(double[] u, double[] v, double nz) {
    double nx = u[1] * v[2] - u[2] * v[1];
    double ny = u[2] * v[0] - u[0] * v[2];
    double cosine =
        Math.signum(nz)
            * (-0.3 * nx - 0.64 * ny + 0.707 * nz)
            / Math.sqrt(nx * nx + ny * ny + nz * nz);
    return (float) Math.min(1, 0.76 + 0.27 * cosine);
  }
}
