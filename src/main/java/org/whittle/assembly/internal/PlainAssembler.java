package org.whittle.assembly.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.whittle.assembly.Assembler;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Form;
import org.whittle.form.Scalar;
import org.whittle.form.Scalar.*;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Mesh;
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
      List<Scalar> nodes = Scalar.postOrder(List.of(integral.integrand()));
      Region region = integral.measure().region();
      if (integral.measure().isBoundary()) {
        Facets facets = region.boundaryFacets(form.mesh());
        for (int f = 0; f < facets.count(); f++) {
          new Cell(form, facets.cell(f), facets.local(f))
              .integrate(nodes, form.rule(integral).onFacet(facets.local(f)), sink);
        }
      } else {
        for (int cell : region.cells(form.mesh())) {
          new Cell(form, cell, -1).integrate(nodes, form.rule(integral), sink);
        }
      }
    }
  }

  /** One cell, or its facet opposite a vertex, and the point and basis functions now in hand. */
  private static final class Cell {
    private final Mesh mesh;
    private final List<FunctionSpace> arguments;
    private final int cell;
    private final int facet;
    private final double[][] gradients;
    private final IdentityHashMap<Scalar, Double> values = new IdentityHashMap<>();
    private final Map<List<Object>, double[]> bases = new HashMap<>();
    private final int[] local = new int[2];
    private double[] point = {};

    Cell(Form form, int cell, int facet) {
      this.mesh = form.mesh();
      this.arguments = form.arguments();
      this.cell = cell;
      this.facet = facet;
      this.gradients = mesh.barycentricGradients(cell);
    }

    void integrate(List<Scalar> nodes, QuadratureRule rule, Sink sink) {
      double measure = mesh.cellMeasure(cell) * (facet < 0 ? 1 : mesh.tdim() * slope());
      for (int q = 0; q < rule.size(); q++) {
        point = rule.point(q);
        bases.clear();
        for (local[0] = 0; local[0] < size(0); local[0]++) {
          for (local[1] = 0; local[1] < size(1); local[1]++) {
            nodes.forEach(node -> values.put(node, evaluate(node)));
            sink.add(dof(0), dof(1), measure * rule.weight(q) * value(nodes.get(nodes.size() - 1)));
          }
        }
      }
    }

    private int size(int argument) {
      return argument < arguments.size()
          ? arguments.get(argument).element().size() * arguments.get(argument).components()
          : 1;
    }

    private int dof(int argument) {
      if (argument >= arguments.size()) {
        return 0;
      }
      int components = arguments.get(argument).components();
      return arguments.get(argument).node(cell, local[argument] / components) * components
          + local[argument] % components;
    }

    private double slope() {
      return Math.sqrt(Arrays.stream(gradients[facet]).map(g -> g * g).sum());
    }

    private double value(Scalar node) {
      return Objects.requireNonNull(values.get(node));
    }

    private double evaluate(Scalar node) {
      if (node instanceof Constant constant) {
        return constant.value();
      } else if (node instanceof Coordinate x) {
        return mesh.point(cell, point)[x.axis()];
      } else if (node instanceof Normal n) {
        return -gradients[facet][n.axis()] / slope();
      } else if (node instanceof Tangent t) {
        return IntStream.range(0, gradients.length)
            .mapToDouble(
                v -> mesh.coordinate(mesh.vertex(cell, v), t.row()) * gradients[v][t.column()])
            .sum();
      } else if (node instanceof Argument u) {
        int argument = u.trial() ? 1 : 0;
        int components = arguments.get(argument).components();
        return local[argument] % components == u.component()
            ? basis(arguments.get(argument), u.axes())[local[argument] / components]
            : 0;
      } else if (node instanceof Coefficient f) {
        double[] basis = basis(f.space(), f.axes());
        return IntStream.range(0, basis.length)
            .mapToDouble(
                j ->
                    basis[j]
                        * f.values()[
                            f.space().node(cell, j) * f.space().components() + f.component()])
            .sum();
      } else if (node instanceof Lambda f) {
        return f.function().at(mesh.point(cell, point));
      } else if (node instanceof Unary f) {
        return f.op().apply(value(f.operand()));
      } else if (node instanceof Select f) {
        return value(value(f.condition()) != 0 ? f.ifTrue() : f.ifFalse());
      }
      Binary f = (Binary) node;
      return f.op().apply(value(f.left()), value(f.right()));
    }

    /** The basis functions' derivatives along physical axes, by the chain rule. */
    private double[] basis(FunctionSpace space, List<Integer> axes) {
      return bases.computeIfAbsent(
          List.of(space, axes),
          key -> {
            double[] sums = new double[space.element().size()];
            for (int choice = 0; choice < Math.pow(mesh.tdim(), axes.size()); choice++) {
              List<Integer> reference = new ArrayList<>();
              double factor = 1;
              for (int k = 0, rest = choice; k < axes.size(); k++, rest /= mesh.tdim()) {
                reference.add(rest % mesh.tdim());
                factor *= gradients[rest % mesh.tdim() + 1][axes.get(k)];
              }
              double[] derivatives = space.element().derivatives(reference, point);
              for (int j = 0; j < sums.length; j++) {
                sums[j] += factor * derivatives[j];
              }
            }
            return sums;
          });
    }
  }
}
