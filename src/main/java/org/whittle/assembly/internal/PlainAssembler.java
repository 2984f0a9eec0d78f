package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembler;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Evaluator;
import org.whittle.form.Form;
import org.whittle.form.PullBack;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Assembly as a textbook states it: the integrand is evaluated at each point of each cell, for each
 * pair of basis functions. It shares only the {@link PullBack} with the tuned assembler, which
 * tests compare with it.
 */
public final class PlainAssembler implements Assembler {
  private interface Sink {
    void add(int row, int column, double value);
  }

  @Override
  public boolean isGeneral() {
    return true;
  }

  @Override
  public double scalar(Form functional) {
    double[] sum = new double[1];
    assemble(functional, (row, column, value) -> sum[0] += value);
    return sum[0];
  }

  @Override
  public double[] vector(Form linear) {
    double[] sums = new double[linear.arguments().get(0).dim()];
    assemble(linear, (row, column, value) -> sums[row] += value);
    return sums;
  }

  @Override
  public void matrix(Form bilinear, SparseMatrix into) {
    Arrays.fill(into.values(), 0);
    add(bilinear, into);
  }

  static void add(Form bilinear, SparseMatrix to) {
    assemble(
        bilinear, (row, column, value) -> to.values()[to.pattern().find(row, column)] += value);
  }

  private static void assemble(Form form, Sink sink) {
    Mesh mesh = form.mesh();
    for (Form.Integral integral : form.integrals()) {
      for (Domain domain : Domain.of(form, integral)) {
        for (List<FunctionSpace.Leaf> leaves :
            new Structure(List.of(integral.integrand())).leaves(form)) {
          Evaluator integrand =
              new Evaluator(mesh, new PullBack(mesh, domain.facets(), leaves).integrand(integral));
          List<int[]> cells =
              domain.cells().isEmpty()
                  ? List.of(IntStream.range(0, mesh.numCells()).toArray())
                  : domain.cells();
          IntStream.range(0, cells.get(0).length)
              .forEach(
                  k ->
                      integrate(
                          leaves,
                          integrand,
                          cells.stream().mapToInt(side -> side[k]).toArray(),
                          domain.rules(),
                          sink));
        }
      }
    }
  }

  private static void integrate(
      List<FunctionSpace.Leaf> leaves,
      Evaluator integrand,
      int[] cells,
      List<QuadratureRule> rules,
      Sink sink) {
    int[][] dofs = {{0}, {0}};
    for (int k = 0; k < leaves.size(); k++) {
      FunctionSpace V = leaves.get(k).space();
      int first = leaves.get(k).firstDof();
      int n = V.components();
      int size = V.element().size();
      dofs[k] =
          IntStream.range(0, cells.length * n * size)
              .map(i -> first + V.node(cells[i / size / n], i % size) * n + i / size % n)
              .toArray();
    }
    for (int q = 0; q < rules.get(0).size(); q++) {
      int at = q;
      integrand.moveTo(cells, rules.stream().map(rule -> rule.point(at)).toList());
      for (int i = 0; i < dofs[0].length; i++) {
        for (int j = 0; j < dofs[1].length; j++) {
          sink.add(dofs[0][i], dofs[1][j], rules.get(0).weight(q) * integrand.values(i, j)[0]);
        }
      }
    }
  }
}
