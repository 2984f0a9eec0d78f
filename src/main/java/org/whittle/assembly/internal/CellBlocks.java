package org.whittle.assembly.internal;

import java.util.ArrayList;
import java.util.List;
import org.whittle.core.Parallel;
import org.whittle.form.Form;
import org.whittle.form.PullBack;
import org.whittle.form.Scalar;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** A kernel with the cells that it runs on, in blocks that do not depend on the thread count. */
final class CellBlocks {
  private final CompiledIntegrand kernel;
  private final Mesh mesh;
  private final CellOrder order;
  private final List<Scalar> bindings;

  /** On each side, the cells' positions; none are listed for all cells. */
  private final List<int[]> cells;

  /** The parts of the test and the trial space that the kernel is for. */
  final List<FunctionSpace.Leaf> arguments;

  final int count;

  /** Takes a block's results from the first n lanes of a machine. */
  interface Reader {
    void read(Machine machine, int block, int n);
  }

  /** Cells with two sides must be in the order of their numbers. */
  CellBlocks(
      CompiledIntegrand kernel,
      Mesh mesh,
      CellOrder order,
      List<Scalar> bindings,
      List<int[]> cells,
      List<FunctionSpace.Leaf> arguments) {
    this.kernel = kernel;
    this.mesh = mesh;
    this.order = order;
    this.bindings = bindings;
    this.arguments = arguments;
    this.cells = cells.stream().map(order::positions).toList();
    this.count = cells.isEmpty() ? mesh.numCells() : cells.get(0).length;
  }

  /**
   * One sweep for each domain of each integral, and each pair of the spaces' leaves that it
   * couples.
   */
  static List<CellBlocks> of(Form form) {
    List<CellBlocks> sweeps = new ArrayList<>();
    for (Form.Integral integral : form.integrals()) {
      Structure structure = new Structure(List.of(integral.integrand()));
      for (Domain domain : Domain.of(form, integral)) {
        for (List<FunctionSpace.Leaf> leaves : structure.leaves(form)) {
          List<Object> setting = new ArrayList<>(List.of(domain.rules(), domain.facets()));
          leaves.forEach(
              leaf ->
                  setting.addAll(
                      List.of(
                          leaf.space().element(),
                          leaf.space().components(),
                          leaf.firstComponent())));
          Mesh mesh = form.mesh();
          CompiledIntegrand kernel =
              structure.kernel(
                  mesh,
                  setting,
                  () ->
                      Contraction.compile(
                          structure,
                          new PullBack(mesh, domain.facets(), leaves).integrand(integral),
                          mesh,
                          domain,
                          leaves));
          sweeps.add(
              new CellBlocks(
                  kernel,
                  mesh,
                  domain.sides() == 1 ? CellOrder.local(mesh) : CellOrder.numbered(mesh),
                  structure.bindings,
                  domain.cells(),
                  leaves));
        }
      }
    }
    return sweeps;
  }

  int sides() {
    return Math.max(1, cells.size());
  }

  /** Runs every block, on several threads. */
  void run(Reader reader) {
    int threads = threads();
    Parallel.forEach(
        threads,
        thread -> {
          Machine machine = newMachine();
          for (int block = thread; block < blocks(); block += threads) {
            int n = load(block, machine);
            machine.run(n);
            reader.read(machine, block, n);
          }
        });
  }

  int blockSize() {
    return kernel.blockSize;
  }

  int blocks() {
    return (count + kernel.blockSize - 1) / kernel.blockSize;
  }

  /** How many threads the work is worth. */
  int threads() {
    return Math.max(1, Math.min(Parallel.threads(), blocks() / 8));
  }

  Machine newMachine() {
    return new Machine(kernel, mesh, order, bindings, count, sides());
  }

  /** Puts the positions of a block's cells into the machine's lanes, and returns their number. */
  int load(int block, Machine machine) {
    int first = block * kernel.blockSize;
    int n = Math.min(kernel.blockSize, count - first);
    int[] lanes = machine.cells;
    for (int side = 0; side < cells.size(); side++) {
      System.arraycopy(cells.get(side), first, machine.sides[side], 0, n);
    }
    for (int c = 0; cells.isEmpty() && c < n; c++) {
      lanes[c] = first + c;
    }
    return n;
  }
}
