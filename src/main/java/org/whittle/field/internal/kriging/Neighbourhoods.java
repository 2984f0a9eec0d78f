package org.whittle.field.internal.kriging;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.HaltonSequenceGenerator;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.mesh.PointTree;

/**
 * Cuts space into tiles whose points share the measurements that they are kriged from: the nearest,
 * the nearest of ever thinner subsets, and the shores of any gap. The tiles depend on the
 * measurements alone, so a prediction does not depend on what else is predicted.
 *
 * @param points the measurements' places, from coarse to fine
 * @param dim the number of leading coordinates in which targets can lie far from them
 * @param effort a factor on the number of neighbours, of which there are about 400 at 1
 */
@SuppressWarnings("ArrayRecordComponent")
record Neighbourhoods(double[][] points, PointTree tree, int dim, double range, int effort) {
  private static final int NEAREST = 160;
  private static final int THINNED = 72;
  private static final int THINNING = 6;
  private static final int ANCHORS = 150;

  /** The nearest neighbours reach at least this many times as far as a tile's corners. */
  private static final double MARGIN = 1.5;

  @SuppressWarnings("ArrayRecordComponent")
  record Tile(double[] centre, int[] targets) {}

  Neighbourhoods withEffort(int value) {
    return new Neighbourhoods(points, tree, dim, range, value);
  }

  List<Tile> tiles(double[][] targets) {
    double[][] box = Metric.bounds(points);
    double extent = Math.max(MathArrays.distance(box[0], box[1]), 1e-6 * range);
    for (int axis = 0; axis < dim; axis++) {
      box[1][axis] = box[0][axis] + 4096 * extent;
      box[0][axis] -= 4096 * extent;
    }
    List<Tile> tiles = new ArrayList<>();
    split(
        box[0],
        box[1],
        targets,
        IntStream.range(0, targets.length).toArray(),
        1e-9 * extent,
        tiles);
    return tiles;
  }

  /** The indices of the measurements for a tile with this centre, ascending. */
  int[] around(double[] centre) {
    IntStream.Builder found = IntStream.builder();
    int[] near = tree.nearest(centre, effort * NEAREST);
    Arrays.stream(near).forEach(found);
    double reach = reach(near, centre);
    for (int limit = points.length / THINNING;
        limit > effort * THINNED / 3 && reach(near, centre) < 3 * range;
        limit /= THINNING) {
      near = tree.nearest(centre, effort * THINNED, limit);
      Arrays.stream(near).forEach(found);
    }
    // The measurement nearest to a place in a gap lies on its shore, and screens those behind it.
    var spread = new HaltonSequenceGenerator(dim);
    for (double side : new double[] {2.5 * reach, 6 * reach}) {
      for (int k = 0; k < effort * ANCHORS; k++) {
        double[] anchor = centre.clone();
        double[] offset = spread.nextVector();
        for (int axis = 0; axis < dim; axis++) {
          anchor[axis] += side * (offset[axis] - 0.5);
        }
        int shore = tree.nearest(anchor, 1)[0];
        if (tree.distance(shore, anchor) > 0.75 * side * Math.pow(effort * ANCHORS, -1.0 / dim)) {
          found.add(shore);
        }
      }
    }
    return found.build().sorted().distinct().toArray();
  }

  private void split(
      double[] lower,
      double[] upper,
      double[][] targets,
      int[] inside,
      double least,
      List<Tile> tiles) {
    if (inside.length == 0) {
      return;
    }
    double[] centre = MathArrays.scale(0.5, MathArrays.ebeAdd(lower, upper));
    double radius = MathArrays.distance(lower, centre);
    if (radius < least || reach(tree.nearest(centre, effort * NEAREST), centre) > MARGIN * radius) {
      tiles.add(new Tile(centre, inside));
      return;
    }
    int axis =
        Collections.max(List.of(0, 1, 2), Comparator.comparingDouble(k -> upper[k] - lower[k]));
    double[] top = upper.clone();
    double[] bottom = lower.clone();
    top[axis] = centre[axis];
    bottom[axis] = centre[axis];
    split(
        lower,
        top,
        targets,
        Arrays.stream(inside).filter(i -> targets[i][axis] < centre[axis]).toArray(),
        least,
        tiles);
    split(
        bottom,
        upper,
        targets,
        Arrays.stream(inside).filter(i -> targets[i][axis] >= centre[axis]).toArray(),
        least,
        tiles);
  }

  private double reach(int[] near, double[] centre) {
    return tree.distance(near[near.length - 1], centre);
  }
}
