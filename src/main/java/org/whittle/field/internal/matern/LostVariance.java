package org.whittle.field.internal.matern;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;
import org.whittle.assembly.Assembly;
import org.whittle.core.Notices;
import org.whittle.element.QuadratureRule;
import org.whittle.field.Boundary;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.Matern;
import org.whittle.field.Surroundings;
import org.whittle.form.Expr;
import org.whittle.form.Measure;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * The share of a Matern field's variance that a space loses, on average over the mesh. It comes
 * from the {@link CellLattice}s of a sample of the cells, with no solve. But a stationary field is
 * solved on other cells, so where those matter, its variance is computed at a few points.
 */
public final class LostVariance {
  private static final double NOTICED = 0.1;
  private static final int CELLS = 32;
  private static final int DIRECTIONS = 8;
  private static final int PROBES = 16;
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  private final Matern model;
  private final FunctionSpace space;
  private final Mesh mesh;
  private final int[] cells;
  private final List<CellLattice> lattices = new ArrayList<>();

  /** The variance over what it is without a boundary, where the lattices do not know of that. */
  private double gain = 1;

  public LostVariance(Matern model, FunctionSpace space) {
    this.model = model;
    this.space = space;
    mesh = space.mesh();
    cells = typicalCells(mesh, CELLS);
    double[] ranges = new MaternDiscretisation(model, space).ranges();
    int d = mesh.tdim();
    double nu = model.nu();
    boolean held = model.boundary() == Boundary.DIRICHLET;
    boolean reflecting = model.boundary() == Boundary.NEUMANN;
    // The domain counts as a cube, with its ratio of surface to volume or with its volume.
    double stretch = Math.pow(model.parts().anisotropy().volumeStretch(), 1.0 / d);
    double walls = held || reflecting ? stretch * surface() / mesh.measure() : 0;
    double side = Math.pow(mesh.measure(), 1.0 / d) / stretch;
    double leastWave = held ? Math.PI * walls / (2 * Math.sqrt(d)) : 0;
    for (int cell : cells) {
      double kappa = Math.sqrt(8 * nu) / ranges[space.node(cell, 0)];
      lattices.add(new CellLattice(mesh, cell, model.parts().anisotropy(), kappa, leastWave));
      if (reflecting) {
        // The walls' echo, or under a long range the constant mode.
        gain += Math.max(integral(1, kappa) * walls / 4, integral(d, kappa * side)) / CELLS;
      }
    }
  }

  private double surface() {
    return space
        .boundary()
        .map(edge -> Assembly.scalar(Expr.of(1).on(mesh).times(Measure.BOUNDARY.over(edge))))
        .orElse(0.0);
  }

  /** The integral of the correlation over a space of this dimension. */
  private double integral(int dim, double kappa) {
    return Math.exp(Gamma.logGamma(model.nu() + dim / 2.0) - Gamma.logGamma(model.nu()))
        * Math.pow(2 * Math.sqrt(Math.PI) / kappa, dim);
  }

  /**
   * Says if over a tenth is lost, and otherwise if the range is too short for the cells.
   *
   * @param solved the space on which the field's equation is solved
   * @param variances those of each row's weighted sum of the field, by solves
   */
  public void notice(FunctionSpace solved, Function<SparseMatrix, double[]> variances) {
    double onLattices = onLattices(1);
    double share = needsProbes(solved, onLattices) ? probed(variances) : onLattices;
    if (share > NOTICED) {
      say(share, wayOut(share / onLattices));
    } else {
      Resolution.noticeIfCoarse(model.shortestRange(), space);
    }
  }

  /** The same notice for a field that has this covariance at the nodes, and is interpolated. */
  public static void notice(CovarianceFunction covariance, FunctionSpace space) {
    Mesh mesh = space.mesh();
    int[] probed = typicalCells(mesh, PROBES);
    List<double[]> places = places(space);
    double whole = 0;
    double kept = 0;
    for (int p = 0; p < PROBES; p++) {
      int cell = probed[p];
      double[] x = mesh.point(cell, places.get(p));
      double[] basis = space.element().values(places.get(p));
      double[][] nodes = new double[basis.length][];
      Arrays.setAll(nodes, i -> mesh.point(cell, space.element().node(i)));
      whole += covariance.at(x, x);
      for (int i = 0; i < basis.length; i++) {
        for (int j = 0; j <= i; j++) {
          kept += (i == j ? 1 : 2) * basis[i] * basis[j] * covariance.at(nodes[i], nodes[j]);
        }
      }
    }
    if (1 - kept / whole > NOTICED) {
      say(1 - kept / whole, "That is lost between the nodes: make the cells smaller.");
    }
  }

  private static void say(double share, String wayOut) {
    Notices.say(
        "The mesh is too coarse for this field: it loses about %s%% of the variance, on average over the domain. %s",
        Math.round(100 * share), wayOut);
  }

  private boolean needsProbes(FunctionSpace solved, double onLattices) {
    if (model.boundary() != Boundary.STATIONARY) {
      return false;
    }
    // Under a range that varies, not all that is missing from sigma is the mesh's doing.
    double doubtful = NOTICED / (model.parts().range().mesh().isEmpty() ? 4 : 2);
    boolean likeLattices =
        solved != space
            && mesh.hasStraightSimplices()
            && space.degree() == 1
            && model.parts().anisotropy().isNone();
    return ratio() > 2 || (onLattices > doubtful && !(likeLattices && Surroundings.isGrid(mesh)));
  }

  private double ratio() {
    return model.parts().anisotropy().mostStretch() / model.parts().anisotropy().leastStretch();
  }

  private double onLattices(double refinement) {
    double kept = 0;
    for (int k = 0; k < CELLS * DIRECTIONS; k++) {
      kept +=
          lattices
              .get(k % CELLS)
              .kept(
                  direction(k), model.nu(), space.degree(), model.options().isLumped(), refinement);
    }
    return (1 - kept / (CELLS * DIRECTIONS)) / gain;
  }

  /** Evenly spread over half of all directions. */
  private double[] direction(int k) {
    double share = (k + 0.5) / (CELLS * DIRECTIONS);
    double turn = 2 * Math.PI * GOLDEN * k;
    double across = Math.sqrt(1 - share * share);
    return switch (mesh.tdim()) {
      case 1 -> new double[] {1};
      case 2 -> new double[] {Math.cos(Math.PI * share), Math.sin(Math.PI * share)};
      default -> new double[] {across * Math.cos(turn), across * Math.sin(turn), share};
    };
  }

  /** A place in each probed cell, from a rule that integrates the variance over a cell exactly. */
  private static List<double[]> places(FunctionSpace space) {
    int degree = Math.min(2 * space.degree(), QuadratureRule.MAX_DEGREE);
    QuadratureRule rule = QuadratureRule.of(space.mesh().cellType(), degree);
    int[] points = byWeight(rule.size(), rule::weight, PROBES);
    // Shuffled, since the cells come in the order of their sizes.
    return IntStream.range(0, PROBES).mapToObj(p -> rule.point(points[7 * p % PROBES])).toList();
  }

  private double probed(Function<SparseMatrix, double[]> variances) {
    List<double[]> places = places(space);
    int[] probed = typicalCells(mesh, PROBES);
    double[] sigmas = new MaternDiscretisation(model, space).sigmas();
    Triplets weights = new Triplets(PROBES, space.dim());
    for (int p = 0; p < PROBES; p++) {
      double[] basis = space.element().values(places.get(p));
      for (int i = 0; i < basis.length; i++) {
        int node = space.node(probed[p], i);
        weights.add(p, node, basis[i] / sigmas[node]);
      }
    }
    return 1 - Arrays.stream(variances.apply(weights.toMatrix())).average().orElseThrow();
  }

  /** With the factor by which the field loses more than the lattices. */
  private String wayOut(double excess) {
    if (onLattices(16) > NOTICED) {
      return "Even cells 16 times smaller would lose over a tenth. Refine as far as you can, or use a "
          + (model.nu() < 0.5 ? "smoother field (a larger nu or beta)." : "longer range.");
    }
    if (model.boundary() == Boundary.STATIONARY && ratio() > 3.5) {
      // The surroundings' cells grow, however small the mesh's are.
      return "Raise the degree: under this anisotropy, smaller cells alone may not be enough.";
    }
    int refinement = 2;
    while (refinement < 16 && excess * onLattices(refinement) > NOTICED) {
      refinement *= 2;
    }
    return "Make the cells " + refinement + " times smaller, or raise the degree.";
  }

  /** Cells that each stand for an equal share of the mesh's measure, and of its cell sizes. */
  private static int[] typicalCells(Mesh mesh, int count) {
    int n = mesh.numCells();
    int[] some =
        IntStream.range(0, Math.min(n, 1024))
            .map(k -> n <= 1024 ? k : (int) (k * GOLDEN % 1 * n))
            .mapToObj(cell -> new double[] {(float) mesh.cellMeasure(cell), cell})
            .sorted(Comparator.comparingDouble(sized -> sized[0]))
            .mapToInt(sized -> (int) sized[1])
            .toArray();
    return Arrays.stream(byWeight(some.length, k -> mesh.cellMeasure(some[k]), count))
        .map(k -> some[k])
        .toArray();
  }

  /** The indices at evenly spaced quantiles of some weights. */
  private static int[] byWeight(int size, IntToDoubleFunction weight, int count) {
    double[] sums = IntStream.range(0, size).mapToDouble(weight).toArray();
    for (int k = 1; k < size; k++) {
      sums[k] += sums[k - 1];
    }
    return IntStream.range(0, count)
        .map(k -> Arrays.binarySearch(sums, (k + 0.5) / count * sums[size - 1]))
        .map(found -> found < 0 ? -found - 1 : found)
        .toArray();
  }
}
