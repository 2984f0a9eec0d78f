package org.whittle.assembly;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.whittle.assembly.internal.CheckedQuadrature;
import org.whittle.assembly.internal.CheckedQuadrature.Effort;
import org.whittle.assembly.internal.NodalEvaluation;
import org.whittle.core.InvalidInputException;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Scalar;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Assembles with the {@code tuned} assembler, or the extension that replaces it. Where an integrand
 * is no polynomial and its measure names no rule, the rule is first found by trial.
 */
public final class Assembly {
  private Assembly() {}

  public static double scalar(Form functional) {
    return assembler(functional).scalar(checked(functional.requireRank(0, "The form of a number")));
  }

  public static double[] vector(Form linear) {
    return assembler(linear).vector(checked(linear.requireRank(1, "The form of a vector")));
  }

  public static SparseMatrix matrix(Form bilinear) {
    SparseMatrix matrix = new SparseMatrix(bilinear.pattern());
    assembler(bilinear).matrix(checked(bilinear), matrix);
    return matrix;
  }

  /** The matrix of the L2 inner product on a space. */
  public static SparseMatrix mass(FunctionSpace space) {
    return matrix(Form.mass(space, space, Measure.CELLS));
  }

  /** Overwrites an MTJ matrix that an earlier form on the same spaces gave. */
  public static void matrix(Form bilinear, CompRowMatrix into) {
    SparsityPattern pattern = bilinear.pattern();
    if (!hasPattern(into, pattern)) {
      throw InvalidInputException.of(
          "The %s x %s matrix does not have the pattern of %s. Pass one that assembleMatrix made for the same spaces.",
          into.numRows(), into.numColumns(), bilinear.arguments());
    }
    assembler(bilinear).matrix(checked(bilinear), new SparseMatrix(pattern, into.getData()));
  }

  /** Comparing takes a fifteenth of an assembly's time, so each matrix is compared once. */
  private static boolean hasPattern(CompRowMatrix matrix, SparsityPattern pattern) {
    Map<int[], Boolean> known =
        pattern.memo().get(Assembly.class, () -> Collections.synchronizedMap(new WeakHashMap<>()));
    return known.computeIfAbsent(
        matrix.getColumnIndices(),
        columns ->
            Arrays.equals(pattern.rowStart(), matrix.getRowPointers())
                && Arrays.equals(pattern.columnIndices(), columns));
  }

  /** The form with a rule for each integral, found with more effort than assembly itself spends. */
  public static Form thorough(Form form) {
    return thorough(form, 0, 0);
  }

  /**
   * The same, for the integrals of a norm.
   *
   * @param degree the least degree of a guessed rule
   * @param noise for the integral of a square, the rounding error of its root
   * @hidden
   */
  public static Form thorough(Form form, int degree, double noise) {
    return CheckedQuadrature.of(form, new Effort(1 << 21, degree, noise));
  }

  /**
   * The form with the rules that assembly would choose.
   *
   * @hidden
   */
  public static Form checked(Form form) {
    return CheckedQuadrature.of(form, Effort.USUAL);
  }

  /** The values of a known expression at a space's degrees of freedom. */
  public static double[] nodalValues(Expr f, FunctionSpace space) {
    return nodalValues(f, space, 0);
  }

  /**
   * The same at nodes that are moved a share of the way to their cells' centroids.
   *
   * @hidden
   */
  public static double[] nodalValues(Expr f, FunctionSpace space, double inset) {
    return NodalEvaluation.of(fitted(f, space.mesh(), space.shape()), space, null, inset);
  }

  /**
   * The largest value that a known scalar takes at a rule's points, in each cell of its mesh.
   *
   * @hidden
   */
  public static double[] largest(Expr f, QuadratureRule points) {
    return NodalEvaluation.largest(f, f.mesh().orElseThrow(), points);
  }

  /** The expression on this mesh, once it is sure to be a known function of this shape. */
  static Expr fitted(Expr f, Mesh mesh, List<Integer> shape) {
    if (!f.shape().equals(shape)) {
      throw InvalidInputException.of(
          "The value is %s, but the space holds %s.",
          f.describeShape(), shape.isEmpty() ? "scalars" : "vectors of " + shape.get(0));
    }
    return f.requireKnown("A value at nodes").on(mesh);
  }

  private static Assembler assembler(Form form) {
    Assembler assembler = Assembler.named("tuned");
    if (!assembler.isGeneral() && !isBasic(form)) {
      throw InvalidInputException.of(
          "The plug-in's assembler %s takes only dx and ds on straight simplices, with nodal elements and no mixed space. Run this form without the plug-in.",
          assembler.getClass().getName());
    }
    return assembler;
  }

  private static boolean isBasic(Form form) {
    Stream<FunctionSpace> coefficients =
        Scalar.postOrder(form.integrals().stream().map(Form.Integral::integrand).toList()).stream()
            .flatMap(
                node ->
                    node instanceof Scalar.Coefficient f ? Stream.of(f.space()) : Stream.empty());
    return form.mesh().hasStraightSimplices()
        && form.integrals().stream()
            .allMatch(i -> i.measure().isBoundary() || i.measure().kind() == Measure.Kind.CELLS)
        && Stream.concat(form.arguments().stream(), coefficients)
            .allMatch(space -> !space.isMixed() && space.element().isNodal());
  }
}
