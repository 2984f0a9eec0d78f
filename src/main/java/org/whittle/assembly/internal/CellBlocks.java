package org.whittle.assembly.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Parallel;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Form;
import org.whittle.form.Scalar;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/** A kernel with the cells that it runs on, in blocks that do not depend on the thread count. */
final class CellBlocks {
  private final CompiledIntegrand kernel;
  private final Mesh mesh;
  private final CellOrder order;
  private final List<Scalar> bindings;
  private final int @Nullable [] cells;
  final int count;

  /** Takes a block's results from the first n lanes of a machine. */
  interface Reader {
    void read(Machine machine, int block, int n);
  }

  /** A sweep over the listed cells, or over all. */
  CellBlocks(
      CompiledIntegrand kernel,
      Mesh mesh,
      CellOrder order,
      List<Scalar> bindings,
      int @Nullable [] cells) {
    this.kernel = kernel;
    this.mesh = mesh;
    this.order = order;
    this.bindings = bindings;
    this.cells = cells == null ? null : order.positions(cells);
    this.count = cells == null ? mesh.numCells() : cells.length;
  }

  /** One sweep for each cell integral, and one for each local facet of each boundary integral. */
  static List<CellBlocks> of(Form form) {
    Mesh mesh = form.mesh();
    List<CellBlocks> sweeps = new ArrayList<>();
    for (Form.Integral integral : form.integrals()) {
      Region region = integral.measure().region();
      if (integral.measure().isBoundary()) {
        Facets facets = region.boundaryFacets(mesh);
        for (int local = 0; local <= mesh.tdim(); local++) {
          int facet = local;
          int[] cells =
              IntStream.range(0, facets.count())
                  .filter(f -> facets.local(f) == facet)
                  .map(facets::cell)
                  .toArray();
          if (cells.length > 0) {
            sweeps.add(of(form, integral, facet, cells));
          }
        }
      } else {
        sweeps.add(of(form, integral, -1, region.equals(Region.all()) ? null : region.cells(mesh)));
      }
    }
    return sweeps;
  }

  private static CellBlocks of(
      Form form, Form.Integral integral, int facet, int @Nullable [] cells) {
    Structure structure = new Structure(List.of(integral.integrand()));
    QuadratureRule rule = facet < 0 ? form.rule(integral) : form.rule(integral).onFacet(facet);
    List<Object> setting = new ArrayList<>(List.of(form.mesh().gdim(), rule));
    for (FunctionSpace space : form.arguments()) {
      setting.addAll(List.of(space.element(), space.components()));
    }
    CompiledIntegrand kernel =
        structure.kernel(
            setting, () -> Contraction.compile(structure, integral.integrand(), form, rule, facet));
    return new CellBlocks(
        kernel, form.mesh(), CellOrder.local(form.mesh()), structure.bindings, cells);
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
    return new Machine(kernel, mesh, order, bindings, count);
  }

  /** Puts the positions of a block's cells into the machine's lanes, and returns their number. */
  int load(int block, Machine machine) {
    int first = block * kernel.blockSize;
    int n = Math.min(kernel.blockSize, count - first);
    int[] lanes = machine.cells;
    if (cells != null) {
      System.arraycopy(cells, first, lanes, 0, n);
    } else {
      for (int c = 0; c < n; c++) {
        lanes[c] = first + c;
      }
    }
    return n;
  }
}
