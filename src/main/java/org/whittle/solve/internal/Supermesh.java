package org.whittle.solve.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.element.CellType;
import org.whittle.element.QuadratureRule;
import org.whittle.element.RuleSearch;
import org.whittle.form.Evaluator;
import org.whittle.form.Expr;
import org.whittle.form.Scalar;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;
import org.whittle.space.FunctionSpace;

/**
 * Integrates a function of one mesh against the basis of a space on an unrelated one. Each target
 * cell is clipped by the source cells that meet it, and each piece gets a rule: an exact one, or
 * one found by trial. Flat tensor cells are cut into simplices for that. Surfaces and bent cells
 * have no such pieces, so there the rule covers the whole cell.
 */
final class Supermesh {
  static final String WAY_OUT =
      " The function's mesh must cover the space's; to fill the rest with the nearest values, use transfer(\"nearest\", f, V).";

  private final Evaluator f;
  private final FunctionSpace space;
  private final Mesh source;
  private final Mesh target;

  /** The meshes as straight simplices, in the order of their cells. */
  private Mesh cutSource;

  private Mesh cutTarget;
  private final QuadratureRule rule;
  private final double[] load;

  private Supermesh(Expr f, FunctionSpace space, QuadratureRule rule) {
    this.source = f.mesh().orElseThrow();
    this.f = new Evaluator(source, f.components());
    this.space = space;
    this.target = space.mesh();
    this.rule = rule;
    cutSource = source;
    cutTarget = target;
    this.load = new double[space.dim()];
  }

  static double[] load(Expr f, FunctionSpace space) {
    Spaces.requireSameCoordinates(f, space);
    Mesh source = f.mesh().orElseThrow();
    Mesh target = space.mesh();
    int dim = target.tdim();
    int p = space.element().embeddedDegree();
    boolean solid =
        dim == target.gdim() && source.tdim() == dim && isFlat(source) && isFlat(target);
    CellType piece = solid ? CellType.simplex(dim) : target.cellType();
    int degree =
        f.estimatedDegree() * (source.cellType().isSimplex() ? 1 : dim)
            + p * (target.cellType().isSimplex() ? 1 : dim)
            + (solid || dim == 3 ? 0 : 6);
    Map<QuadratureRule, double[]> loads = new HashMap<>();
    Function<QuadratureRule, double[]> load =
        rule -> loads.computeIfAbsent(rule, unused -> new Supermesh(f, space, rule).sum(solid));
    if (solid
        && source.isAffine()
        && target.isAffine()
        && f.isPolynomial()
        && degree <= QuadratureRule.MAX_DEGREE) {
      return load.apply(QuadratureRule.of(piece, degree));
    }
    double pieces = Math.pow(dim, 3) * (source.numCells() + target.numCells());
    RuleSearch.Choice choice =
        new RuleSearch(
                piece,
                Math.max(
                    2 * p + 2, Math.min(degree, Math.min(2 * p + 10, QuadratureRule.MAX_DEGREE))),
                2 * p,
                source.isAffine() && target.isAffine() ? RuleSearch.LOAD : RuleSearch.LOAD / 100,
                Math.min(1 << 15, (solid ? 1e6 : 1e5) / pieces),
                Scalar.mayBreak(f.components()))
            .choose(load, size -> 0);
    RuleSearch.warn(choice.doubt(), choice.size());
    return load.apply(choice.rule());
  }

  /** Whether the cells are unions of straight simplices on their vertices. */
  private static boolean isFlat(Mesh mesh) {
    return mesh.isAffine() || (mesh.tdim() == 2 && mesh.mapDegree() == 1);
  }

  /** A tensor cell gives the simplices along the paths from its first vertex to its last. */
  private static Mesh cut(Mesh mesh) {
    int d = mesh.tdim();
    int[] paths =
        d == 2
            ? new int[] {0, 1, 3, 0, 2, 3}
            : new int[] {0, 1, 3, 7, 0, 1, 5, 7, 0, 2, 3, 7, 0, 2, 6, 7, 0, 4, 5, 7, 0, 4, 6, 7};
    return mesh.cellType().isSimplex()
        ? mesh
        : mesh.memo()
            .get(
                Supermesh.class,
                () ->
                    Mesh.builder(
                            d,
                            IntStream.range(0, mesh.numVertices())
                                .mapToObj(mesh::point)
                                .flatMapToDouble(Arrays::stream)
                                .toArray(),
                            d,
                            IntStream.range(0, mesh.numCells())
                                .flatMap(
                                    cell -> Arrays.stream(paths).map(v -> mesh.vertex(cell, v)))
                                .toArray())
                        .build());
  }

  private double[] sum(boolean solid) {
    if (solid) {
      cutSource = cut(source);
      cutTarget = cut(target);
    }
    IntStream.range(0, cutTarget.numCells()).forEach(solid ? this::addPieces : this::addWhole);
    return load;
  }

  private void addWhole(int cell) {
    for (int q = 0; q < rule.size(); q++) {
      PointLocator.Location place = source.locator().locate(target.point(cell, rule.point(q)));
      add(
          cell,
          rule.point(q),
          rule.weight(q)
              * target.cellType().measure()
              * Math.abs(target.determinant(cell, rule.point(q))),
          f.at(place.cell(), place.barycentric()));
    }
  }

  private void addPieces(int cell) {
    int n = cutTarget.tdim() + 1;
    double covered = 0;
    for (int other : cutSource.locator().cellsNear(cutTarget, cell)) {
      // A corner holds its barycentric coordinates in the target cell, and then in the source cell.
      double[][] corners = new double[n][2 * n];
      for (int i = 0; i < n; i++) {
        corners[i][i] = 1;
        System.arraycopy(
            cutSource.barycentric(other, cutTarget.point(cutTarget.vertex(cell, i))),
            0,
            corners[i],
            n,
            n);
      }
      covered += clip(cell, other, corners, 1, 0);
    }
    if (covered < 1 - 1e-6) {
      throw InvalidInputException.of(
          "Of the cell at %s, %s%% lies outside the function's mesh.%s",
          Numbers.format(cutTarget.point(cutTarget.vertex(cell, 0))),
          Numbers.format(100 * (1 - covered), 3),
          WAY_OUT);
    }
  }

  /**
   * Keeps what lies inside the source's facets from {@code side} on, and returns its share of the
   * cell.
   */
  private double clip(int cell, int other, double[][] corners, double share, int side) {
    int n = corners.length;
    if (side == n) {
      integrate(cell, other, corners, share);
      return share;
    }
    int inside = 0;
    int outside = 0;
    for (int i = 1; i < n; i++) {
      inside = corners[i][n + side] > corners[inside][n + side] ? i : inside;
      outside = corners[i][n + side] < corners[outside][n + side] ? i : outside;
    }
    double high = corners[inside][n + side];
    double low = corners[outside][n + side];
    if (high <= 1e-14) {
      return 0;
    } else if (low >= -1e-14) {
      return clip(cell, other, corners, share, side + 1);
    }
    // Split the simplex where the edge from inside to outside crosses the facet.
    double t = high / (high - low);
    double[] crossing = new double[2 * n];
    for (int k = 0; k < crossing.length; k++) {
      crossing[k] = k == n + side ? 0 : (1 - t) * corners[inside][k] + t * corners[outside][k];
    }
    double[][] near = corners.clone();
    double[][] far = corners.clone();
    near[outside] = crossing;
    far[inside] = crossing;
    return clip(cell, other, near, share * t, side) + clip(cell, other, far, share * (1 - t), side);
  }

  private void integrate(int cell, int other, double[][] corners, double share) {
    int n = corners.length;
    for (int q = 0; q < rule.size(); q++) {
      double[] point = rule.point(q);
      double[] both = new double[2 * n];
      for (int i = 0; i < n; i++) {
        for (int k = 0; k < both.length; k++) {
          both[k] += point[i] * corners[i][k];
        }
      }
      double[] inTarget = Arrays.copyOf(both, n);
      double[] inSource = Arrays.copyOfRange(both, n, 2 * n);
      int targetCell = cell / (cutTarget.numCells() / target.numCells());
      int sourceCell = other / (cutSource.numCells() / source.numCells());
      add(
          targetCell,
          cutTarget == target
              ? inTarget
              : target.barycentric(targetCell, cutTarget.point(cell, inTarget)),
          share * rule.weight(q) * cutTarget.cellMeasure(cell),
          f.at(
              sourceCell,
              cutSource == source
                  ? inSource
                  : source.barycentric(sourceCell, cutSource.point(other, inSource))));
    }
  }

  private void add(int cell, double[] barycentric, double weight, double[] value) {
    if (!Arrays.stream(value).allMatch(Double::isFinite)) {
      throw InvalidInputException.of(
          "The function is not finite at %s, so it cannot be projected.",
          Numbers.format(target.point(cell, barycentric)));
    }

    space.basisAt(cell, barycentric, (dof, c, basis) -> load[dof] += weight * basis * value[c]);
  }
}
