package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.form.PullBack;
import org.whittle.form.Scalar;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.space.Piola;

/**
 * Evaluates an expression at an element's nodes. At a shared node, the last cell gives the value.
 */
public final class NodalEvaluation {
  private static final int BLOCK = 512;

  private NodalEvaluation() {}

  /**
   * A value for each degree of freedom; if cells are listed, only for theirs.
   *
   * @param inset how far to move the nodes into their cells, as {@link CellType#inset} does
   */
  public static double[] of(Expr f, FunctionSpace space, int @Nullable [] cells, double inset) {
    if (space.isMixed()) {
      List<Expr> parts = f.split(space);
      return IntStream.range(0, parts.size())
          .mapToObj(k -> of(parts.get(k), space.parts().get(k), cells, inset))
          .flatMapToDouble(Arrays::stream)
          .toArray();
    }
    Mesh mesh = space.mesh();
    FiniteElement element = space.element();
    Structure structure = new Structure(f.components());
    if (cells == null
        && inset == 0
        && space.shape().isEmpty()
        && isPointwise(structure.nodes, space)) {
      return nodeByNode(structure.nodes, space.dim());
    }
    List<double[]> nodes =
        element.samplePoints().stream().map(point -> mesh.cellType().inset(point, inset)).toList();
    CellBlocks sweep = sweep(f, structure, mesh, List.of(element, inset), nodes, cells);
    Machine machine = sweep.newMachine();
    double[] values = new double[space.dim()];
    for (int block = 0; block < sweep.blocks(); block++) {
      int n = sweep.load(block, machine);
      machine.run(n);
      if (element.isNodal()) {
        store(machine, n, space, values);
      } else {
        storeMoments(machine, n, space, values);
      }
    }
    return values;
  }

  /** The largest value that a scalar takes at the points of a rule, in each cell. */
  public static double[] largest(Expr f, Mesh mesh, QuadratureRule rule) {
    List<double[]> points = IntStream.range(0, rule.size()).mapToObj(rule::point).toList();
    double[] largest = new double[mesh.numCells()];
    Arrays.fill(largest, Double.NEGATIVE_INFINITY);
    sweep(f, new Structure(f.components()), mesh, rule, points, null)
        .run(
            (machine, block, n) -> {
              for (double[] values : machine.outputs) {
                for (int c = 0; c < n; c++) {
                  largest[machine.cells[c]] = Math.max(largest[machine.cells[c]], values[c]);
                }
              }
            });
    return largest;
  }

  /** Its outputs are by component and then by point. The key stands for the points. */
  private static CellBlocks sweep(
      Expr f,
      Structure structure,
      Mesh mesh,
      Object key,
      List<double[]> points,
      int @Nullable [] cells) {
    CompiledIntegrand kernel =
        structure.kernel(
            mesh,
            List.of(NodalEvaluation.class, key),
            () -> {
              List<Scalar> trees = PullBack.of(mesh, f.components());
              Lowering lowering = new Lowering(structure, trees, mesh, List.of(points));
              return lowering.program.finish(
                  trees.stream()
                      .flatMap(
                          component ->
                              lowering.program.everyPoint(lowering.value(component)).stream())
                      .mapToInt(r -> r)
                      .toArray());
            });
    return new CellBlocks(
        kernel,
        mesh,
        CellOrder.numbered(mesh),
        structure.bindings,
        cells == null ? List.of() : List.of(cells),
        List.of());
  }

  /** Whether a scalar depends on nothing but the values of functions in this very space. */
  private static boolean isPointwise(List<Scalar> nodes, FunctionSpace space) {
    return nodes.stream()
        .allMatch(
            node ->
                node instanceof Scalar.Coefficient f
                    ? f.space() == space && f.axes().isEmpty()
                    : node instanceof Scalar.Constant
                        || !(node.operands().isEmpty() || node instanceof Scalar.Restricted));
  }

  /** Visits each node once, and not once for each of its cells. The root comes last. */
  private static double[] nodeByNode(List<Scalar> nodes, int size) {
    IdentityHashMap<Scalar, double[]> registers = new IdentityHashMap<>();
    nodes.forEach(node -> registers.put(node, new double[Math.min(size, BLOCK)]));
    double[] values = new double[size];
    for (int first = 0; first < size; first += BLOCK) {
      int n = Math.min(BLOCK, size - first);
      for (Scalar node : nodes) {
        compute(node, registers::get, first, n);
      }
      System.arraycopy(registers.get(nodes.get(nodes.size() - 1)), 0, values, first, n);
    }
    return values;
  }

  private static void compute(Scalar node, Function<Scalar, double[]> of, int first, int n) {
    double[] out = of.apply(node);
    if (node instanceof Scalar.Constant c) {
      Arrays.fill(out, c.value());
    } else if (node instanceof Scalar.Coefficient f) {
      System.arraycopy(f.values(), first, out, 0, n);
    } else if (node instanceof Scalar.Unary f) {
      Lanes.unary(f.op(), of.apply(f.operand()), out, n);
    } else if (node instanceof Scalar.Binary f) {
      Lanes.binary(f.op(), of.apply(f.left()), of.apply(f.right()), out, n);
    } else {
      Scalar.Select f = (Scalar.Select) node;
      Lanes.select(of.apply(f.condition()), of.apply(f.ifTrue()), of.apply(f.ifFalse()), out, n);
    }
  }

  private static void store(Machine machine, int n, FunctionSpace space, double[] values) {
    int perCell = space.element().size();
    int components = space.components();
    for (int c = 0; c < n; c++) {
      for (int k = 0; k < components; k++) {
        for (int i = 0; i < perCell; i++) {
          values[space.node(machine.cells[c], i) * components + k] =
              machine.outputs[k * perCell + i][c];
        }
      }
    }
  }

  private static void storeMoments(Machine machine, int n, FunctionSpace space, double[] values) {
    FiniteElement element = space.element();
    List<double[]> points = element.samplePoints();
    int d = element.dim();
    double[] reference = new double[points.size() * d];
    for (int c = 0; c < n; c++) {
      int cell = machine.cells[c];
      double[][] backward = {};
      for (int q = 0; q < points.size(); q++) {
        backward =
            q > 0 && space.mesh().isAffine()
                ? backward
                : Piola.backward(space, cell, points.get(q));
        for (int k = 0; k < d; k++) {
          reference[q * d + k] = 0;
          for (int axis = 0; axis < space.valueSize(); axis++) {
            reference[q * d + k] +=
                backward[k][axis] * machine.outputs[axis * points.size() + q][c];
          }
        }
      }
      for (int i = 0; i < element.size(); i++) {
        double[] weights = element.momentWeights(i);
        double sum = 0;
        for (int k = 0; k < weights.length; k++) {
          sum += weights[k] == 0 ? 0 : weights[k] * reference[k];
        }
        values[space.node(cell, i)] = sum;
      }
    }
  }
}
