package org.whittle.solve;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.linalg.SparseMatrix;
import org.whittle.solve.internal.ShiftInvert;
import org.whittle.space.FunctionSpace;

/** Solutions of a(u, v) = lambda m(u, v) for symmetric forms, where m(u, u) is never negative. */
public final class Eigenpairs {
  private final double[] values;
  private final List<FeFunction> functions;

  private Eigenpairs(double[] values, List<FeFunction> functions) {
    this.values = values;
    this.functions = functions;
  }

  /**
   * The pairs whose eigenvalues lie nearest to a number, by shift and invert. The conditions'
   * values must be zero.
   */
  public static Eigenpairs of(
      Form a, Form m, int count, double near, List<DirichletBC> conditions) {
    FunctionSpace space = LinearProblem.squareSpace(a);
    if (m.requireRank(2, "The mass form").arguments().stream().anyMatch(other -> other != space)) {
      throw InvalidInputException.of(
          "The two forms need one space, but have %s and %s.", space, m.arguments());
    }
    Numbers.requirePositive("The number of eigenvalues", count);
    Numbers.requireFinite("The shift", near);
    DirichletBC condition = DirichletBC.merge(space, conditions);
    if (Arrays.stream(condition.values()).anyMatch(value -> value != 0)) {
      throw new InvalidInputException("An eigenproblem's Dirichlet values must be zero.");
    }
    int[] fixed = condition.dofs();
    int[] free =
        IntStream.range(0, space.dim())
            .filter(dof -> Arrays.binarySearch(fixed, dof) < 0)
            .toArray();
    if (count > free.length) {
      throw InvalidInputException.of(
          "%s eigenvalues are asked for, but the space has only %s free unknowns. Refine the mesh.",
          count, free.length);
    }
    SparseMatrix stiffness = Assembly.matrix(a).submatrix(free);
    SparseMatrix mass = Assembly.matrix(m).submatrix(free);
    if (!stiffness.isSymmetric() || !mass.isSymmetric()) {
      throw new InvalidInputException(
          "eigenpairs needs symmetric forms, whose eigenvalues are real, but one of these is not.");
    }
    List<ShiftInvert.Pair> pairs = ShiftInvert.nearest(stiffness, mass, count, near);
    return new Eigenpairs(
        pairs.stream().mapToDouble(ShiftInvert.Pair::value).toArray(),
        pairs.stream()
            .map(
                pair -> {
                  double[] values = new double[space.dim()];
                  IntStream.range(0, free.length).forEach(k -> values[free[k]] = pair.vector()[k]);
                  return FeFunction.of(space, values);
                })
            .toList());
  }

  /** Ascending, and repeated by their multiplicity. */
  public double[] values() {
    return values.clone();
  }

  /** One for each value. They are orthonormal in m. */
  public List<FeFunction> functions() {
    return functions;
  }

  @Override
  public String toString() {
    return "the eigenvalues " + Numbers.format(values);
  }
}
