package org.whittle.assembly;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.whittle.assembly.internal.NodalEvaluation;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** Assembles with the {@code tuned} assembler, or the extension that replaces it. */
public final class Assembly {
  private Assembly() {}

  public static double scalar(Form functional) {
    return assembler().scalar(functional.requireRank(0, "The form of a number"));
  }

  public static double[] vector(Form linear) {
    return assembler().vector(linear.requireRank(1, "The form of a vector"));
  }

  public static SparseMatrix matrix(Form bilinear) {
    SparseMatrix matrix = new SparseMatrix(pattern(bilinear));
    assembler().matrix(bilinear, matrix);
    return matrix;
  }

  /** Overwrites an MTJ matrix that an earlier form on the same spaces gave. */
  public static void matrix(Form bilinear, CompRowMatrix into) {
    SparsityPattern pattern = pattern(bilinear);
    if (!hasPattern(into, pattern)) {
      throw new InvalidInputException(
          "The "
              + into.numRows()
              + " x "
              + into.numColumns()
              + " matrix does not have the pattern of "
              + bilinear.arguments()
              + ". Pass one that assembleMatrix made for the same spaces.");
    }
    assembler().matrix(bilinear, new SparseMatrix(pattern, into.getData()));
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

  /** The values of a known expression at a space's degrees of freedom. */
  public static double[] nodalValues(Expr f, FunctionSpace space) {
    return NodalEvaluation.of(fitted(f, space.mesh(), space.shape()), space, null);
  }

  /** The expression on this mesh, once it is sure to be a known function of this shape. */
  static Expr fitted(Expr f, Mesh mesh, List<Integer> shape) {
    if (!f.shape().equals(shape)) {
      throw new InvalidInputException(
          "The value is "
              + f.describeShape()
              + ", but the space holds "
              + (shape.isEmpty() ? "scalars" : "vectors of " + shape.get(0))
              + ".");
    }
    return f.requireKnown("A value at nodes").on(mesh);
  }

  private static SparsityPattern pattern(Form bilinear) {
    List<FunctionSpace> spaces = bilinear.requireRank(2, "The form of a matrix").arguments();
    return spaces.get(0).pattern(spaces.get(1));
  }

  private static Assembler assembler() {
    return Assembler.named("tuned");
  }
}
