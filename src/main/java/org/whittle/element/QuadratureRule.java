package org.whittle.element;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;

/** Points of a reference cell, in {@link CellType}'s coordinates, with weights that sum to 1. */
public final class QuadratureRule {
  /** The highest degree that a rule can be asked for. */
  public static final int MAX_DEGREE = 60;

  private static final Memo RULES = new Memo();

  private final List<double[]> points = new ArrayList<>();
  private final List<Double> weights = new ArrayList<>();
  private final Memo derived = new Memo();

  /** The interval's rule of which this one is a power. */
  private @Nullable QuadratureRule line;

  QuadratureRule() {}

  /** A rule with positive weights that is exact up to the degree, for dim from 0 to 3. */
  public static QuadratureRule of(int dim, int degree) {
    if (degree < 0 || degree > MAX_DEGREE) {
      throw InvalidInputException.of(
          "The quadrature degree is %s, but must lie between 0 and %s.", degree, MAX_DEGREE);
    }
    return RULES.get(List.of(dim, degree), () -> create(dim, degree));
  }

  /** The same on any cell. On a tensor cell the degree counts along each axis. */
  public static QuadratureRule of(CellType cell, int degree) {
    return cell.isSimplex() ? of(cell.dim(), degree) : of(1, degree).power(cell.dim());
  }

  /**
   * The value at one point.
   *
   * @hidden
   */
  public static QuadratureRule at(double[] point) {
    QuadratureRule rule = new QuadratureRule();
    rule.add(1, point.clone());
    return rule;
  }

  private QuadratureRule power(int dim) {
    return derived.get(
        CellType.tensor(dim),
        () -> {
          QuadratureRule rule = new QuadratureRule();
          rule.line = this;
          for (int q = 0; q < Math.pow(size(), dim); q++) {
            double weight = 1;
            double[] reference = new double[dim];
            for (int k = 0, rest = q; k < dim; k++, rest /= size()) {
              weight *= weight(rest % size());
              reference[k] = points.get(rest % size())[1];
            }
            rule.add(weight, CellType.point(reference));
          }
          return rule;
        });
  }

  public int size() {
    return points.size();
  }

  public double[] point(int index) {
    return points.get(index).clone();
  }

  public double weight(int index) {
    return weights.get(index);
  }

  /** This rule on the facet, opposite the given vertex, of a simplex of the next dimension. */
  public QuadratureRule onFacet(int opposite) {
    CellType cell = CellType.simplex(point(0).length);
    return onEntity(cell, cell.entities(cell.dim() - 1)[opposite]);
  }

  /** This rule on the entity of a cell that has these vertices, in the order of the rule's own. */
  public QuadratureRule onEntity(CellType cell, int[] vertices) {
    return derived.get(
        List.of(cell, Arrays.stream(vertices).boxed().toList()),
        () -> {
          QuadratureRule rule = new QuadratureRule();
          IntStream.range(0, size())
              .forEach(q -> rule.add(weight(q), cell.fromEntity(vertices, points.get(q))));
          return rule;
        });
  }

  /**
   * This rule on each of the 2^halvings parts that come from halving longest edges.
   *
   * @hidden
   */
  public QuadratureRule composite(int halvings) {
    int dim = point(0).length - 1;
    if (line != null) {
      return line.composite((halvings + dim - 1) / dim).power(dim);
    }
    return derived.get(
        List.of(halvings),
        () -> {
          double[][] corners = new double[point(0).length][point(0).length];
          IntStream.range(0, corners.length).forEach(i -> corners[i][i] = 1);
          QuadratureRule rule = new QuadratureRule();
          addParts(rule, corners, halvings, 1);
          return rule;
        });
  }

  private void addParts(QuadratureRule into, double[][] corners, int halvings, double share) {
    int n = corners.length;
    if (halvings == 0 || n == 1) {
      Array2DRowRealMatrix map = new Array2DRowRealMatrix(corners, false);
      for (int q = 0; q < size(); q++) {
        into.add(share * weight(q), map.preMultiply(points.get(q)));
      }
      return;
    }
    int longest = 1;
    for (int edge = 2; edge < n * n; edge++) {
      if (MathArrays.distance(corners[edge / n], corners[edge % n])
          > MathArrays.distance(corners[longest / n], corners[longest % n])) {
        longest = edge;
      }
    }
    double[] middle =
        MathArrays.scale(0.5, MathArrays.ebeAdd(corners[longest / n], corners[longest % n]));
    for (int end : new int[] {longest / n, longest % n}) {
      double[][] half = corners.clone();
      half[end] = middle;
      addParts(into, half, halvings - 1, share / 2);
    }
  }

  /**
   * The mean just inside the vertices, less the value at the centroid. It is zero for a linear
   * function, and large where a jump crosses the cell or a singularity touches it.
   *
   * @hidden
   */
  public static QuadratureRule roughness(CellType cell) {
    return RULES.get(
        cell,
        () -> {
          QuadratureRule rule = new QuadratureRule();
          IntStream.range(0, cell.numVertices())
              .forEach(
                  v ->
                      rule.add(
                          1.0 / cell.numVertices(),
                          cell.inset(cell.vertex(v), 1e-6 * cell.numFacets())));
          rule.add(-1, cell.centroid());
          return rule;
        });
  }

  /**
   * Equal weights on the points that divide each edge into n parts, moved inside by a hair. A jump
   * along a facet then shows its inner side.
   *
   * @hidden
   */
  public static QuadratureRule lattice(CellType cell, int n) {
    int dim = cell.dim();
    if (!cell.isSimplex()) {
      return lattice(CellType.INTERVAL, n).power(dim);
    }
    return RULES.get(
        List.of("lattice", dim, n),
        () -> {
          QuadratureRule rule = new QuadratureRule();
          for (int[] steps : Polynomials.exponents(dim, n)) {
            rule.add(
                1.0 / Polynomials.count(dim, n),
                Arrays.stream(steps)
                    .mapToDouble(k -> (k + 1e-9) / (n + 1e-9 * steps.length))
                    .toArray());
          }
          return rule;
        });
  }

  void add(double weight, double[] point) {
    points.add(point);
    weights.add(weight);
  }

  /** The distinct permutations of a point. */
  public static List<double[]> orbit(double... point) {
    Set<double[]> found = new TreeSet<>(Arrays::compare);
    permute(point.clone(), 0, found);
    return List.copyOf(found);
  }

  private static void permute(double[] point, int from, Set<double[]> found) {
    found.add(point);
    for (int i = from; i < point.length; i++) {
      double[] swapped = point.clone();
      swapped[from] = point[i];
      swapped[i] = point[from];
      permute(swapped, from + 1, found);
    }
  }

  private QuadratureRule with(double weight, double... point) {
    orbit(point).forEach(p -> add(weight, p));
    return this;
  }

  /** Adds the points that have all coordinates but one equal to a. */
  private QuadratureRule withMedians(int dim, double weight, double a) {
    double[] point = new double[dim + 1];
    Arrays.fill(point, a);
    point[0] = 1 - dim * a;
    return with(weight, point);
  }

  /** The classical symmetric rules where they are smaller, and otherwise a collapsed product. */
  private static QuadratureRule create(int dim, int degree) {
    QuadratureRule rule = new QuadratureRule();
    if (dim == 0 || degree <= 1) {
      double[] centroid = new double[dim + 1];
      Arrays.fill(centroid, 1.0 / (dim + 1));
      return rule.with(1, centroid);
    }
    if (degree == 2) {
      return rule.withMedians(dim, 1.0 / (dim + 1), (1 - 1 / Math.sqrt(dim + 2)) / (dim + 1));
    }
    if (dim == 2 && degree <= 4) {
      return rule.withMedians(2, 0.22338158967801147, 0.4459484909159649)
          .withMedians(2, 0.10995174365532187, 0.09157621350977074);
    }
    if (dim == 2 && degree == 5) {
      double r = Math.sqrt(15);
      return rule.with(0.225, 1.0 / 3, 1.0 / 3, 1.0 / 3)
          .withMedians(2, (155 - r) / 1200, (6 - r) / 21)
          .withMedians(2, (155 + r) / 1200, (6 + r) / 21);
    }
    if (dim == 3 && degree <= 5) {
      double a = 0.04550370412564965;
      return rule.withMedians(3, 0.11268792571801585, 0.3108859192633006)
          .withMedians(3, 0.07349304311636196, 0.09273525031089122)
          .with(0.042546020777081466, a, a, 0.5 - a, 0.5 - a);
    }
    return collapsed(dim, degree);
  }

  /** The cone over a facet's rule, with Gauss-Jacobi heights for the weight (1 - t)^(dim - 1). */
  private static QuadratureRule collapsed(int dim, int degree) {
    int n = degree / 2 + 1;
    double alpha = dim - 1;
    double[] diagonal = new double[n];
    double[] beside = new double[n - 1];
    for (int k = 0; k < n; k++) {
      double m = 2 * k + alpha;
      diagonal[k] = alpha == 0 ? 0 : -alpha * alpha / (m * (m + 2));
      if (k > 0) {
        beside[k - 1] = 2 * k * (k + alpha) / (m * Math.sqrt(m * m - 1));
      }
    }
    // Golub and Welsch: the nodes are eigenvalues, the weights squared first components.
    EigenDecomposition jacobi = new EigenDecomposition(diagonal, beside);
    QuadratureRule base = of(dim - 1, degree);
    QuadratureRule rule = new QuadratureRule();
    for (int k = 0; k < n; k++) {
      double t = (1 + jacobi.getRealEigenvalue(k)) / 2;
      double first = jacobi.getEigenvector(k).getEntry(0);
      for (int q = 0; q < base.size(); q++) {
        double[] below = base.points.get(q);
        double[] point = new double[dim + 1];
        Arrays.setAll(point, i -> i == dim ? t : (1 - t) * below[i]);
        rule.add(first * first * base.weight(q), point);
      }
    }
    return rule;
  }
}
