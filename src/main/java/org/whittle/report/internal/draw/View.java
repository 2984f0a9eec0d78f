package org.whittle.report.internal.draw;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.mesh.Mesh;

/**
 * An orthographic projection of a box onto a rectangle of pixels: from above for up to two
 * coordinates, and obliquely for three, with z upwards. Points have three coordinates here.
 */
public final class View {
  /** Flat domains that are thinner than this are stretched across, so that they can be seen. */
  private static final double THINNEST = 1.0 / 12;

  private static final int WIDTH = 520;
  private static final int HEIGHT = 420;

  final int gdim;
  final double[] lower;
  final double[] upper;

  /** The rectangle's size in points. */
  final int width;

  final int height;
  final boolean stretched;

  /** The rows are the directions right, down and towards the viewer. */
  private final double[][] basis;

  private final double[] scale = new double[3];
  private final double[] centre = new double[3];

  /** A view of the mesh and the points, with a margin that is a share of their extent. */
  public View(Mesh mesh, List<double[]> points, double margin) {
    gdim = mesh.gdim();
    lower = Arrays.copyOf(mesh.lowerCorner(), 3);
    upper = Arrays.copyOf(mesh.upperCorner(), 3);
    for (double[] point : points) {
      for (int axis = 0; axis < gdim; axis++) {
        lower[axis] = Math.min(lower[axis], point[axis]);
        upper[axis] = Math.max(upper[axis], point[axis]);
      }
    }
    double size = Math.max(side(0), Math.max(side(1), side(2)));
    for (int axis = 0; axis < 3; axis++) {
      centre[axis] = (lower[axis] + upper[axis]) / 2;
      if (gdim < 3) {
        double pad = side(axis) > 1e-12 * size ? margin * side(axis) : size * THINNEST / 2 * 1.1;
        lower[axis] -= pad;
        upper[axis] += pad;
      }
    }
    basis =
        gdim < 3
            ? new double[][] {{1, 0, 0}, {0, -1, 0}, {0, 0, 1}}
            : oblique(side(2) < 0.15 * size ? 48 : 24);
    double across = extent(0) * (gdim < 3 ? 1 : 1.02);
    double down = extent(1) * (gdim < 3 ? 1 : 1.02);
    double fit = Math.min(WIDTH / across, HEIGHT / down);
    stretched = gdim < 3 && Math.min(across / down, down / across) < THINNEST;
    width = stretched && across < down ? 160 : Math.max(2, (int) Math.round(fit * across));
    height = stretched && down < across ? 150 : Math.max(2, (int) Math.round(fit * down));
    scale[0] = Canvas.SCALE * width / across;
    scale[1] = Canvas.SCALE * height / down;
    scale[2] = Canvas.SCALE * fit;
  }

  /** The pixel's column and row, and the nearness to the viewer in pixels. */
  public double[] project(double[] x) {
    double[] pixel = new double[3];
    for (int row = 0; row < 3; row++) {
      for (int axis = 0; axis < x.length; axis++) {
        pixel[row] += scale[row] * basis[row][axis] * (x[axis] - centre[axis]);
      }
    }
    pixel[0] += Canvas.SCALE * width / 2.0;
    pixel[1] += Canvas.SCALE * height / 2.0;
    return pixel;
  }

  /** A vector's components to the right and downwards, in its own units. */
  double[] direction(double[] vector) {
    double[] seen = new double[2];
    for (int axis = 0; axis < vector.length; axis++) {
      seen[0] += basis[0][axis] * vector[axis];
      seen[1] += basis[1][axis] * vector[axis];
    }
    return seen;
  }

  /** 1 if the viewer is on the axis's positive side, and otherwise -1. */
  double facing(int axis) {
    return Math.signum(basis[2][axis]);
  }

  Axis axis(int axis) {
    return new Axis("xyz".substring(axis, axis + 1), lower[axis], upper[axis], false);
  }

  /** The most pixels that a length can take. */
  double pixels(double length) {
    return length * Math.max(scale[0], scale[1]);
  }

  double side(int axis) {
    return upper[axis] - lower[axis];
  }

  private double extent(int row) {
    return IntStream.range(0, 3).mapToDouble(axis -> Math.abs(basis[row][axis]) * side(axis)).sum();
  }

  /** The viewer stands at positive x, negative y and positive z. */
  private static double[][] oblique(double elevation) {
    double turn = Math.toRadians(-57);
    double sin = Math.sin(Math.toRadians(elevation));
    double cos = Math.cos(Math.toRadians(elevation));
    return new double[][] {
      {-Math.sin(turn), Math.cos(turn), 0},
      {sin * Math.cos(turn), sin * Math.sin(turn), -cos},
      {cos * Math.cos(turn), cos * Math.sin(turn), sin}
    };
  }
}
