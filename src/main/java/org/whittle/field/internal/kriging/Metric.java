package org.whittle.field.internal.kriging;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.field.Measurements;
import org.whittle.field.internal.matern.Anisotropy;
import org.whittle.linalg.DenseVectors;

/**
 * Places points in three dimensions so that the field is isotropic in their distances. Longitude
 * and latitude go onto the Earth's sphere, in km to the east, the north and upwards from the data's
 * middle. Distance is then the chord, for which a Matern covariance is valid at any smoothness.
 */
public final class Metric {
  private static final double RADIUS = 6371.0088;

  private final boolean sphere;
  private final double[] origin;
  private final double[][] matrix = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

  public Metric(Measurements data, Anisotropy anisotropy) {
    sphere = data.isLonLat();
    origin = data.middle();
    for (int column = 0; column < origin.length; column++) {
      double[] unit = new double[origin.length];
      unit[column] = 1;
      double[] image = anisotropy.isotropic(unit);
      for (int row = 0; row < image.length; row++) {
        matrix[row][column] = image[row];
      }
    }
  }

  /** The number of leading coordinates in which points can lie far from the data. */
  int dim() {
    return origin.length;
  }

  public double[][] place(List<double[]> points) {
    return points.stream().map(this::place).toArray(double[][]::new);
  }

  private double[] place(double[] point) {
    double[] x = sphere ? onSphere(point) : Arrays.copyOf(MathArrays.ebeSubtract(point, origin), 3);
    return new double[] {
      DenseVectors.dot(matrix[0], x), DenseVectors.dot(matrix[1], x), DenseVectors.dot(matrix[2], x)
    };
  }

  private double[] onSphere(double[] point) {
    double lon = Math.toRadians(Math.IEEEremainder(point[0] - origin[0], 360));
    double lat = Math.toRadians(point[1]);
    double middle = Math.toRadians(origin[1]);
    double outwards = RADIUS * Math.cos(lat) * Math.cos(lon);
    double polewards = RADIUS * Math.sin(lat);
    return new double[] {
      RADIUS * Math.cos(lat) * Math.sin(lon),
      polewards * Math.cos(middle) - outwards * Math.sin(middle),
      polewards * Math.sin(middle) + outwards * Math.cos(middle) - RADIUS
    };
  }

  /** The least and the greatest of each coordinate. */
  public static double[][] bounds(double[][] points) {
    double[][] bounds = {points[0].clone(), points[0].clone()};
    for (double[] x : points) {
      for (int axis = 0; axis < x.length; axis++) {
        bounds[0][axis] = Math.min(bounds[0][axis], x[axis]);
        bounds[1][axis] = Math.max(bounds[1][axis], x[axis]);
      }
    }
    return bounds;
  }

  /** The diagonal of the box around the points. */
  public static double extent(double[][] points) {
    double[][] bounds = bounds(points);
    return MathArrays.distance(bounds[0], bounds[1]);
  }

  /**
   * An order in which each beginning is spread evenly over all the points, however they cluster:
   * one from each cell of ever finer grids. It does not depend on the order that they come in.
   */
  static int[] coarseToFine(double[][] points) {
    List<Integer> left = new ArrayList<>(IntStream.range(0, points.length).boxed().toList());
    left.sort(Comparator.comparing(i -> points[i], Arrays::compare));
    Collections.shuffle(left, new Random(1));
    List<Integer> order = new ArrayList<>();
    if (points.length > 0) {
      double[] lower = bounds(points)[0];
      double extent = extent(points);
      for (double side = extent;
          side > 1e-6 * extent && left.size() > order.size() / 20;
          side /= 1.5) {
        double step = side;
        Set<Long> taken = new HashSet<>();
        order.forEach(i -> taken.add(cell(points[i], lower, step)));
        List<Integer> later = new ArrayList<>();
        left.forEach(i -> (taken.add(cell(points[i], lower, step)) ? order : later).add(i));
        left = later;
      }
    }
    order.addAll(left);
    return order.stream().mapToInt(i -> i).toArray();
  }

  private static long cell(double[] x, double[] lower, double side) {
    long key = 0;
    for (int axis = 0; axis < 3; axis++) {
      key = 1_048_583 * key + (long) ((x[axis] - lower[axis]) / side);
    }
    return key * 0x9e3779b97f4a7c15L;
  }

  static double[][] select(double[][] rows, int[] indices) {
    return Arrays.stream(indices).mapToObj(i -> rows[i]).toArray(double[][]::new);
  }
}
