package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembler;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Evaluator;
import org.whittle.form.Form;
import org.whittle.form.Scalar;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * Assembly as a textbook states it: the integrand is evaluated at each point of each cell, for each
 * pair of basis functions. It shares no arithmetic with the tuned assembler, which tests compare
 * with it.
 */
public final class PlainAssembler implements Assembler {
  private interface Sink {
    void add(int row, int column, double value);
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
    assemble(
        bilinear, (row, column, value) -> into.values()[into.pattern().find(row, column)] += value);
  }

  private static void assemble(Form form, Sink sink) {
    for (Form.Integral integral : form.integrals()) {
      Evaluator integrand = new Evaluator(form.mesh(), List.of(integral.integrand()));
      Region region = integral.measure().region();
      QuadratureRule rule = form.rule(integral);
      if (integral.measure().isBoundary()) {
        Facets facets = region.boundaryFacets(form.mesh());
        for (int f = 0; f < facets.count(); f++) {
          int facet = facets.local(f);
          integrate(form.arguments(), integrand, facets.cell(f), facet, rule.onFacet(facet), sink);
        }
      } else {
        for (int cell : region.cells(form.mesh())) {
          integrate(form.arguments(), integrand, cell, -1, rule, sink);
        }
      }
    }
  }

  private static void integrate(
      List<FunctionSpace> spaces,
      Evaluator integrand,
      int cell,
      int facet,
      QuadratureRule rule,
      Sink sink) {
    int[][] dofs = {{0}, {0}};
    for (int k = 0; k < spaces.size(); k++) {
      FunctionSpace V = spaces.get(k);
      int n = V.components();
      dofs[k] =
          IntStream.range(0, V.element().size() * n)
              .map(i -> V.node(cell, i / n) * n + i % n)
              .toArray();
    }
    double measure = 0;
    int[] local = new int[2];
    ToDoubleFunction<Scalar.Argument> arguments =
        u -> {
          FunctionSpace V = spaces.get(u.trial() ? 1 : 0);
          int i = local[u.trial() ? 1 : 0];
          return i % V.components() == u.component()
              ? integrand.basis(V, u.axes())[i / V.components()]
              : 0;
        };
    for (int q = 0; q < rule.size(); q++) {
      integrand.moveTo(cell, facet, rule.point(q));
      measure = q == 0 ? integrand.measure() : measure;
      double weight = measure * rule.weight(q);
      for (local[0] = 0; local[0] < dofs[0].length; local[0]++) {
        for (local[1] = 0; local[1] < dofs[1].length; local[1]++) {
          sink.add(dofs[0][local[0]], dofs[1][local[1]], weight * integrand.values(arguments)[0]);
        }
      }
    }
  }
}
