package org.whittle.form;

import static org.whittle.form.Scalars.ONE;
import static org.whittle.form.Scalars.ZERO;
import static org.whittle.form.Scalars.cross;
import static org.whittle.form.Scalars.minus;
import static org.whittle.form.Scalars.over;
import static org.whittle.form.Scalars.sum;
import static org.whittle.form.Scalars.times;
import static org.whittle.form.Scalars.unary;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.element.CellType;
import org.whittle.element.Mapping;
import org.whittle.form.Scalar.Reference;
import org.whittle.mesh.Mesh;

/**
 * A cell's geometry as trees over the derivatives of its map. Vectors are padded with zeros to
 * three axes.
 */
final class Frame {
  private final Mesh mesh;
  private final int side;

  /** The map's derivative along each reference axis, and each reference coordinate's gradient. */
  private final List<List<Scalar>> tangents;

  private final List<List<Scalar>> gradients;

  /** The Jacobian's determinant; on a curve or surface, that of the tangents' Gram matrix. */
  private final Scalar determinant;

  private final Scalar inverse;

  Frame(Mesh mesh, int side) {
    this.mesh = mesh;
    this.side = side;
    int tdim = mesh.tdim();
    tangents =
        IntStream.range(0, tdim)
            .mapToObj(k -> vector(axis -> axis < mesh.gdim() ? map(axis, List.of(k)) : ZERO))
            .toList();
    // The gradients are dual to the tangents, which a normal completes to a basis.
    List<Scalar> a = tangents.get(0);
    List<List<Scalar>> dual = List.of(mesh.gdim() == 1 ? List.of(ONE, ZERO, ZERO) : a);
    if (tdim > 1) {
      List<Scalar> b = tangents.get(1);
      List<Scalar> c =
          tdim == 3 ? tangents.get(2) : mesh.gdim() == 2 ? List.of(ZERO, ZERO, ONE) : cross(a, b);
      dual = List.of(cross(b, c), cross(c, a), cross(a, b));
    }
    determinant = dot(a, dual.get(0));
    Scalar reciprocal = over(ONE, determinant);
    inverse = reciprocal;
    gradients = dual.stream().map(row -> vector(axis -> times(row.get(axis), reciprocal))).toList();
  }

  Scalar map(int axis, List<Integer> axes) {
    return new Reference(
        Reference.Source.MAP,
        null,
        mesh.cellType().lagrange(mesh.mapDegree()),
        side,
        axis,
        0,
        axes);
  }

  /** The derivative of a reference coordinate along a physical axis. */
  Scalar gradient(int reference, int axis) {
    return gradients.get(reference).get(axis);
  }

  /** A component of the image of a reference axis under a vector element's mapping. */
  Scalar image(Mapping mapping, int reference, int axis) {
    return mapping == Mapping.COVARIANT
        ? gradient(reference, axis)
        : times(tangents.get(reference).get(axis), inverse);
  }

  /** An entry of the projector onto the cell. */
  Scalar projector(int row, int column) {
    return sum(mesh.tdim(), k -> times(tangents.get(k).get(row), gradient(k, column)));
  }

  /**
   * What turns a mean over the reference facet or, for a negative index, over the reference cell
   * into an integral.
   */
  Scalar measure(int facet) {
    CellType type = mesh.cellType();
    Scalar density = unary(mesh.tdim() == mesh.gdim() ? UnaryOp.ABS : UnaryOp.SQRT, determinant);
    return facet < 0
        ? times(new Scalar.Constant(type.measure()), density)
        : times(
            times(new Scalar.Constant(type.entityType(type.dim() - 1).measure()), density),
            length(outward(facet)));
  }

  Scalar normal(int facet, int axis) {
    List<Scalar> outward = outward(facet);
    return over(outward.get(axis), length(outward));
  }

  /** Minus the gradient of the facet's coordinate. */
  private List<Scalar> outward(int facet) {
    CellType type = mesh.cellType();
    return vector(
        axis ->
            sum(
                type.dim(),
                k -> {
                  double slope =
                      type.facetCoordinate(facet, type.vertex(type.isSimplex() ? k + 1 : 1 << k))
                          - type.facetCoordinate(facet, type.vertex(0));
                  return slope == 0
                      ? ZERO
                      : slope < 0 ? gradient(k, axis) : minus(ZERO, gradient(k, axis));
                }));
  }

  private static List<Scalar> vector(IntFunction<Scalar> component) {
    return IntStream.range(0, 3).mapToObj(component).toList();
  }

  private static Scalar dot(List<Scalar> a, List<Scalar> b) {
    return sum(3, axis -> times(a.get(axis), b.get(axis)));
  }

  private static Scalar length(List<Scalar> a) {
    return unary(UnaryOp.SQRT, dot(a, a));
  }
}
