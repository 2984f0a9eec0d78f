package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.element.FiniteElement;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Expr;
import org.whittle.form.Scalar;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.space.NodePlaces;

/**
 * Evaluates an expression at an element's nodes. At a shared node, the last cell gives the value.
 */
public final class NodalEvaluation {
  private static final int BLOCK = 512;

  private NodalEvaluation() {}

  /**
   * A value for each degree of freedom; if cells are listed, only for theirs.
   *
   * @param inset how far to move the nodes into their cells, as {@link NodePlaces#inset} does
   */
  public static double[] of(Expr f, FunctionSpace space, int @Nullable [] cells, double inset) {
    Mesh mesh = space.mesh();
    FiniteElement element = space.element();
    Structure structure = new Structure(f.components());
    if (cells == null
        && inset == 0
        && space.components() == 1
        && isPointwise(structure.nodes, space)) {
      return nodeByNode(structure.nodes, space.dim());
    }
    List<double[]> nodes =
        IntStream.range(0, element.size())
            .mapToObj(i -> NodePlaces.inset(element.node(i), inset))
            .toList();
    CellBlocks sweep = sweep(f, structure, mesh, List.of(element, inset), nodes, cells);
    Machine machine = sweep.newMachine();
    double[] values = new double[space.dim()];
    for (int block = 0; block < sweep.blocks(); block++) {
      int n = sweep.load(block, machine);
      machine.run(n);
      store(machine, n, space, values);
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
            List.of(NodalEvaluation.class, mesh.gdim(), key),
            () -> {
              Lowering lowering = new Lowering(structure, mesh, points, -1);
              return lowering.program.finish(
                  f.components().stream()
                      .flatMap(
                          component ->
                              lowering.program.everyPoint(lowering.value(component)).stream())
                      .mapToInt(r -> r)
                      .toArray());
            });
    return new CellBlocks(kernel, mesh, CellOrder.numbered(mesh), structure.bindings, cells);
  }

  /** Whether a scalar depends on nothing but the values of functions in this very space. */
  private static boolean isPointwise(List<Scalar> nodes, FunctionSpace space) {
    return nodes.stream()
        .allMatch(
            node ->
                node instanceof Scalar.Coefficient f
                    ? f.space() == space && f.axes().isEmpty()
                    : node instanceof Scalar.Constant || !node.operands().isEmpty());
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
}
