package org.whittle.report.internal.draw;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;

/** Functions on intervals as polylines. */
public final class Curves {
  /** About two points for each pixel across a plot. */
  private static final int RESOLUTION = 2000;

  private Curves() {}

  /**
   * One component as {x, y} from left to right, with NaN at gaps and where the function may jump.
   */
  public static double[][] sample(FeFunction f, int component) {
    Mesh mesh = f.space().mesh();
    if (mesh.gdim() != 1) {
      throw new InvalidInputException(
          "A path needs a function on an interval, not " + f + ". Use Picture.of.");
    }
    int degree = f.space().embeddedDegree();
    double length = mesh.upperCorner()[0] - mesh.lowerCorner()[0];
    boolean jumps =
        f.space().leaves().stream().anyMatch(leaf -> !leaf.space().element().isContinuous())
            && mesh.numCells() < RESOLUTION / 4;
    int[] cells =
        IntStream.range(0, mesh.numCells())
            .boxed()
            .sorted(
                Comparator.comparingDouble(
                    cell ->
                        mesh.coordinate(mesh.vertex(cell, 0), 0)
                            + mesh.coordinate(mesh.vertex(cell, 1), 0)))
            .mapToInt(Integer::intValue)
            .toArray();
    Polyline line = new Polyline(length / RESOLUTION);
    double end = Double.NaN;
    for (int cell : cells) {
      double a = mesh.coordinate(mesh.vertex(cell, 0), 0);
      double b = mesh.coordinate(mesh.vertex(cell, 1), 0);
      if (jumps || Math.min(a, b) > end) {
        line.add(end, Double.NaN);
      }
      end = Math.max(a, b);
      int steps =
          degree <= 1 && mesh.isAffine()
              ? 1
              : Math.max(degree, (int) (Math.abs(b - a) / length * RESOLUTION / 4));
      for (int k = 0; k <= steps; k++) {
        double t = (a < b ? k : steps - k) / (double) steps;
        double[] at = {1 - t, t};
        line.add(
            mesh.isAffine() ? a + t * (b - a) : mesh.point(cell, at)[0],
            f.inCell(cell, at)[component]);
      }
    }
    return line.finish();
  }

  /** Of the points that lie within one step of x, keeps the first, the last and the extremes. */
  private static final class Polyline {
    private final double step;
    private final List<double[]> pending = new ArrayList<>();
    private final DoubleStream.Builder xs = DoubleStream.builder();
    private final DoubleStream.Builder ys = DoubleStream.builder();

    Polyline(double step) {
      this.step = step;
    }

    void add(double x, double y) {
      if (Double.isNaN(y) || (!pending.isEmpty() && x - pending.get(0)[0] > step)) {
        flush();
      }
      pending.add(new double[] {x, y});
      if (Double.isNaN(y)) {
        flush();
      }
    }

    double[][] finish() {
      flush();
      return new double[][] {xs.build().toArray(), ys.build().toArray()};
    }

    private void flush() {
      int lowest = 0;
      int highest = 0;
      for (int i = 0; i < pending.size(); i++) {
        lowest = pending.get(i)[1] < pending.get(lowest)[1] ? i : lowest;
        highest = pending.get(i)[1] > pending.get(highest)[1] ? i : highest;
      }
      for (int i = 0; i < pending.size(); i++) {
        if (i == 0 || i == lowest || i == highest || i == pending.size() - 1) {
          xs.add(pending.get(i)[0]);
          ys.add(pending.get(i)[1]);
        }
      }
      pending.clear();
    }
  }
}
