package org.whittle.assembly.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.whittle.assembly.internal.Instruction.Kind;
import org.whittle.assembly.internal.Instruction.Phase;
import org.whittle.form.BinaryOp;
import org.whittle.form.PointFunction;
import org.whittle.form.Scalar;
import org.whittle.form.UnaryOp;
import org.whittle.linalg.Dense;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * One thread's registers for a kernel, bound to a mesh and functions. Lane c serves the cell at the
 * position {@code cells[c]} of a {@link CellOrder}.
 */
final class Machine {
  final int[] cells;

  /** The cells on each side; those on the first are {@link #cells}. */
  final int[][] sides;

  /** Scratch space for one index in each lane. */
  final int[] indices;

  /** The kernel's results for the last block, as [output][lane]. */
  final double[][] outputs;

  private final CompiledIntegrand kernel;
  private final Mesh mesh;
  private final CellOrder order;
  private final List<Scalar> bindings;
  private final Step[] before;
  private final Step[] eachPoint;
  private final Step[] after;

  Machine(
      CompiledIntegrand kernel,
      Mesh mesh,
      CellOrder order,
      List<Scalar> bindings,
      int totalCells,
      int sideCount) {
    this.kernel = kernel;
    this.mesh = mesh;
    this.order = order;
    this.bindings = bindings;
    sides = new int[sideCount][Math.min(kernel.blockSize, (totalCells + 31) & -32)];
    cells = sides[0];
    indices = new int[cells.length];
    double[][] registers = new double[kernel.registers][];
    List<List<Step>> phases = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (Instruction instruction : kernel.instructions) {
      Step step = new Step(instruction, registers, cells.length);
      Phase phase = instruction.kind() == Kind.KEEP ? Phase.EACH_POINT : instruction.phase();
      if (instruction.kind() == Kind.CONSTANT) {
        Arrays.fill(step.out[0], (Double) instruction.detail());
      } else {
        phases.get(phase == Phase.BEFORE ? 0 : phase == Phase.EACH_POINT ? 1 : 2).add(step);
      }
    }
    before = phases.get(0).toArray(new Step[0]);
    eachPoint = phases.get(1).toArray(new Step[0]);
    after = phases.get(2).toArray(new Step[0]);
    outputs = new double[kernel.outputs.length][];
    for (int k = 0; k < outputs.length; k++) {
      outputs[k] = registers[kernel.outputs[k]];
    }
  }

  /** Runs the kernel on the first n lanes. */
  void run(int n) {
    for (Step step : before) {
      execute(step, 0, n);
    }
    for (int q = 0; q < kernel.points && eachPoint.length > 0; q++) {
      for (Step step : eachPoint) {
        execute(step, q, n);
      }
    }
    for (Step step : after) {
      execute(step, 0, n);
    }
  }

  private void execute(Step step, int point, int n) {
    Object detail = step.instruction.detail();
    double[][] in = step.in;
    double[][] out = step.out;
    switch (step.instruction.kind()) {
      case MAP_NODE ->
          gatherMapNode(
              sides[(Integer) ((List<?>) detail).get(0)],
              (Integer) ((List<?>) detail).get(1),
              out,
              n);
      case DOFS -> gatherDofs((List<?>) detail, out, n);
      case LAMBDA ->
          call(((Scalar.Lambda) bindings.get((Integer) detail)).function(), in, out[0], n);
      case UNARY -> Lanes.unary((UnaryOp) detail, in[0], out[0], n);
      case BINARY -> Lanes.binary((BinaryOp) detail, in[0], in[1], out[0], n);
      case SELECT -> Lanes.select(in[0], in[1], in[2], out[0], n);
      case AT_POINT -> {
        System.arraycopy(
            ((ReferenceTable) detail).values, point * in.length, step.weights, 0, in.length);
        Dense.combine(step.weights, 1, in.length, in, out, n);
      }
      case PRODUCT ->
          Dense.combine(((ReferenceTable) detail).values, out.length, in.length, in, out, n);
      case POINT_SUM -> ((PointSum) detail).run(in, out, n);
      case KEEP -> System.arraycopy(in[0], 0, out[point], 0, n);
      case CONSTANT -> throw new AssertionError("Constants are filled in once.");
    }
  }

  private void gatherMapNode(int[] positions, int local, double[][] out, int n) {
    if (mesh.mapDegree() > 1) {
      for (int c = 0; c < n; c++) {
        for (int axis = 0; axis < out.length; axis++) {
          out[axis][c] = mesh.mapCoordinate(order.cell(positions[c]), local, axis);
        }
      }
      return;
    }
    int[] vertices = order.vertices();
    for (int c = 0, perCell = mesh.cellType().numVertices(); c < n; c++) {
      indices[c] = vertices[perCell * positions[c] + local];
    }
    for (int axis = 0; axis < out.length; axis++) {
      gatherAxis(axis, out[axis], n);
    }
  }

  private void gatherAxis(int axis, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = mesh.coordinate(indices[c], axis);
    }
  }

  private void gatherDofs(List<?> detail, double[][] out, int n) {
    Scalar.Coefficient f = (Scalar.Coefficient) bindings.get((Integer) detail.get(0));
    int[] nodes = f.space().nodesIn(order);
    for (int j = 0; j < out.length; j++) {
      gatherNode(
          f.space(),
          sides[(Integer) detail.get(2)],
          nodes,
          f.values(),
          j,
          (Integer) detail.get(1),
          out[j],
          n);
    }
  }

  private static void gatherNode(
      FunctionSpace space,
      int[] cells,
      int[] nodes,
      double[] values,
      int local,
      int component,
      double[] out,
      int n) {
    int components = space.components();
    for (int c = 0, perCell = space.element().size(); c < n; c++) {
      out[c] = values[nodes[perCell * cells[c] + local] * components + component];
    }
  }

  private static void call(PointFunction function, double[][] coordinates, double[] out, int n) {
    double[] x = new double[coordinates.length];
    for (int c = 0; c < n; c++) {
      for (int axis = 0; axis < x.length; axis++) {
        x[axis] = coordinates[axis][c];
      }
      out[c] = function.at(x);
    }
  }

  /** An instruction with its registers looked up. */
  private static final class Step {
    final Instruction instruction;
    final double[][] in;
    final double[][] out;
    final double[] weights;

    Step(Instruction instruction, double[][] registers, int lanes) {
      this.instruction = instruction;
      in = new double[instruction.inputs().size()][];
      for (int k = 0; k < in.length; k++) {
        in[k] = registers[instruction.inputs().get(k)];
      }
      out = new double[instruction.width()][];
      for (int k = 0; k < out.length; k++) {
        out[k] = new double[lanes];
        registers[instruction.output() + k] = out[k];
      }
      weights = new double[instruction.kind() == Kind.AT_POINT ? in.length : 0];
    }
  }
}
