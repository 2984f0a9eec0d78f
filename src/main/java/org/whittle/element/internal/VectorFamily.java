package org.whittle.element.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.Mapping;
import org.whittle.element.Moments;
import org.whittle.element.Polynomials;

/**
 * The H(div) and H(curl) families. Their moments are against orthonormal polynomials, and degree 1
 * is the lowest.
 */
public abstract class VectorFamily extends Cached {
  /** Above this, an element of a tetrahedron takes seconds to build. */
  private static final int MAX_DEGREE_3D = 6;

  VectorFamily() {}

  /** Raviart and Thomas: P_(k-1)^d + x P_(k-1). */
  public static final class RaviartThomas extends VectorFamily {
    @Override
    FiniteElement build(int dim, int k) {
      require("RT", dim, k);
      List<Moments> moments = fluxes(dim, k - 1);
      moments.add(new Moments(whole(dim), at -> times(axes(dim), k - 2, at)));
      return FiniteElement.ofMoments(
          dim,
          k,
          Mapping.CONTRAVARIANT,
          at -> times(with(axes(dim), List.of(x(at))), k - 1, at),
          moments);
    }
  }

  /** Brezzi, Douglas and Marini: P_k^d. */
  public static final class BrezziDouglasMarini extends VectorFamily {
    @Override
    FiniteElement build(int dim, int k) {
      require("BDM", dim, k);
      List<Moments> moments = fluxes(dim, k);
      if (k > 1) {
        FiniteElement inner = new Nedelec().build(dim, k - 1);
        moments.add(
            new Moments(
                whole(dim),
                at ->
                    new Array2DRowRealMatrix(
                            IntStream.range(0, dim)
                                .mapToObj(c -> inner.derivatives(c, List.of(), at))
                                .toArray(double[][]::new))
                        .transpose()
                        .getData()));
      }
      return FiniteElement.ofMoments(
          dim, k, Mapping.CONTRAVARIANT, at -> times(axes(dim), k, at), moments);
    }
  }

  /** Nedelec's first kind: P_(k-1)^d, and P_(k-1) times the rotations about the origin. */
  public static final class Nedelec extends VectorFamily {
    @Override
    FiniteElement build(int dim, int k) {
      require("N1curl", dim, k);
      List<Moments> moments = new ArrayList<>();
      for (int e = 1; e <= Math.min(dim, k); e++) {
        for (int[] entity : CellType.simplex(dim).entities(e)) {
          moments.add(
              new Moments(
                  list(entity), at -> times(edges(dim, entity), k + 1 - entity.length, at)));
        }
      }
      return FiniteElement.ofMoments(
          dim,
          k,
          Mapping.COVARIANT,
          at -> times(with(axes(dim), rotations(x(at))), k - 1, at),
          moments);
    }

    private static List<double[]> rotations(double[] x) {
      List<double[]> rotations = new ArrayList<>();
      for (int j = 1; j < x.length; j++) {
        for (int i = 0; i < j; i++) {
          double[] rotation = new double[x.length];
          rotation[i] = -x[j];
          rotation[j] = x[i];
          rotations.add(rotation);
        }
      }
      return rotations;
    }
  }

  private static void require(String family, int dim, int degree) {
    Lagrange.requireDegree(family, degree, 1);
    if (dim == 3 && degree > MAX_DEGREE_3D) {
      throw InvalidInputException.of(
          "In 3D the family %s has the degrees 1 to %s, not %s.", family, MAX_DEGREE_3D, degree);
    }
  }

  /**
   * The moments of the normal component on each facet. The normal follows from the facet's edges.
   */
  private static List<Moments> fluxes(int dim, int degree) {
    List<Moments> moments = new ArrayList<>();
    for (int[] facet : CellType.simplex(dim).entities(dim - 1)) {
      List<double[]> t = edges(dim, facet);
      double[] normal =
          dim == 1
              ? new double[] {1}
              : dim == 2
                  ? new double[] {t.get(0)[1], -t.get(0)[0]}
                  : new Vector3D(t.get(0)).crossProduct(new Vector3D(t.get(1))).toArray();
      moments.add(new Moments(list(facet), at -> times(List.of(normal), degree, at)));
    }
    return moments;
  }

  /** Each vector times each polynomial up to the degree. */
  private static double[][] times(List<double[]> vectors, int degree, double[] at) {
    double[] polynomials =
        degree < 0
            ? new double[0]
            : at.length == 1 ? new double[] {1} : Polynomials.orthonormal(degree, at);
    return Arrays.stream(polynomials)
        .boxed()
        .flatMap(p -> vectors.stream().map(vector -> MathArrays.scale(p, vector)))
        .toArray(double[][]::new);
  }

  private static List<double[]> edges(int dim, int[] entity) {
    CellType cell = CellType.simplex(dim);
    return Arrays.stream(entity)
        .skip(1)
        .mapToObj(v -> MathArrays.ebeSubtract(x(cell.vertex(v)), x(cell.vertex(entity[0]))))
        .toList();
  }

  private static List<double[]> axes(int dim) {
    return edges(dim, IntStream.rangeClosed(0, dim).toArray());
  }

  private static double[] x(double[] barycentric) {
    return Arrays.copyOfRange(barycentric, 1, barycentric.length);
  }

  private static List<double[]> with(List<double[]> some, List<double[]> others) {
    return Stream.concat(some.stream(), others.stream()).toList();
  }

  private static List<Integer> whole(int dim) {
    return IntStream.rangeClosed(0, dim).boxed().toList();
  }

  private static List<Integer> list(int[] entity) {
    return Arrays.stream(entity).boxed().toList();
  }
}
