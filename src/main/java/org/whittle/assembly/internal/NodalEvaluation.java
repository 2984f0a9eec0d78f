package org.whittle.assembly.internal;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.element.FiniteElement;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Evaluates an expression at an element's nodes. At a shared node, the last cell gives the value.
 */
public final class NodalEvaluation {
  private NodalEvaluation() {}

  /** A value for each degree of freedom; if cells are listed, only for theirs. */
  public static double[] of(Expr f, FunctionSpace space, int @Nullable [] cells) {
    Mesh mesh = space.mesh();
    FiniteElement element = space.element();
    Structure structure = new Structure(f.components());
    Kernel kernel =
        structure.kernel(
            List.of(mesh.gdim(), element),
            () -> {
              Lowering lowering =
                  new Lowering(
                      structure,
                      mesh,
                      IntStream.range(0, element.size()).mapToObj(element::node).toList(),
                      -1);
              return lowering.program.finish(
                  f.components().stream()
                      .flatMap(
                          component ->
                              lowering.program.everyPoint(lowering.value(component)).stream())
                      .mapToInt(r -> r)
                      .toArray());
            });
    Sweep sweep = new Sweep(kernel, mesh, structure.bindings, cells);
    Machine machine = sweep.newMachine();
    double[] values = new double[space.dim()];
    for (int block = 0; block < sweep.blocks(); block++) {
      int n = sweep.load(block, machine);
      machine.run(n);
      store(machine, n, space, values);
    }
    return values;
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
