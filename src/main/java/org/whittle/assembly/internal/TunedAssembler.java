package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.whittle.assembly.Assembler;
import org.whittle.core.Parallel;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.CellOrder;
import org.whittle.space.FunctionSpace;

/**
 * Runs compiled kernels on blocks of cells. Each thread owns a range of rows and visits the blocks
 * that touch it in order, so every entry is summed in the same order for any number of threads.
 */
public final class TunedAssembler implements Assembler {
  /** Adds the first n lanes of a machine's outputs to the rows of a range of test nodes. */
  private interface Scatter {
    void add(Machine machine, int n, int from, int to);
  }

  /** Sets a range of rows to zero. */
  private interface Clearing {
    void clear(int from, int to);
  }

  @Override
  public boolean isGeneral() {
    return true;
  }

  @Override
  public double scalar(Form functional) {
    double total = new PlainAssembler().scalar(atPoints(functional, true));
    for (CellBlocks sweep : CellBlocks.of(atPoints(functional, false))) {
      double[] sums = new double[sweep.blocks()];
      sweep.run(
          (machine, block, n) -> {
            double sum = 0;
            for (int c = 0; c < n; c++) {
              sum += machine.outputs[0][c];
            }
            sums[block] = sum;
          });
      total += Arrays.stream(sums).sum();
    }
    return total;
  }

  /** A functional's share on each cell or facet. Cells come in {@link CellOrder#local}. */
  static double[] shares(Form functional) {
    DoubleStream all = DoubleStream.empty();
    for (CellBlocks sweep : CellBlocks.of(functional)) {
      double[] shares = new double[sweep.count];
      sweep.run(
          (machine, block, n) ->
              System.arraycopy(machine.outputs[0], 0, shares, block * sweep.blockSize(), n));
      all = DoubleStream.concat(all, Arrays.stream(shares));
    }
    return all.toArray();
  }

  @Override
  public double[] vector(Form linear) {
    double[] values = new PlainAssembler().vector(atPoints(linear, true));
    sweep(
        atPoints(linear, false),
        (from, to) -> {},
        sweep -> {
          FunctionSpace.Leaf leaf = sweep.arguments.get(0);
          FunctionSpace test = leaf.space();
          int perCell = test.element().size();
          int[] nodes =
              test.nodesIn(
                  sweep.sides() == 1
                      ? CellOrder.local(test.mesh())
                      : CellOrder.numbered(test.mesh()));
          return (machine, n, from, to) -> {
            for (int output = 0; output < machine.outputs.length; output++) {
              int block = output / perCell;
              addEntry(
                  test,
                  nodes,
                  output % perCell,
                  leaf.firstDof() + block % test.components(),
                  machine.sides[block / test.components()],
                  n,
                  from,
                  to,
                  machine.outputs[output],
                  values);
            }
          };
        });
    return values;
  }

  @Override
  public void matrix(Form bilinear, SparseMatrix into) {
    double[] values = into.values();
    int[] rowStart = into.pattern().rowStart();
    sweep(
        atPoints(bilinear, false),
        (from, to) -> Arrays.fill(values, rowStart[from], rowStart[to], 0),
        sweep -> {
          MatrixScatter scatter =
              MatrixScatter.of(bilinear.arguments().get(0), into.pattern(), sweep);
          return (machine, n, from, to) -> scatter.add(machine, n, from, to, values);
        });
    PlainAssembler.add(atPoints(bilinear, true), into);
  }

  /** The integrals at points, which would not repay a kernel, or the others. */
  private static Form atPoints(Form form, boolean those) {
    return form.with(
        form.integrals().stream()
            .filter(integral -> those == (integral.measure().kind() == Measure.Kind.POINT))
            .toList(),
        true);
  }

  /**
   * A first sweep over all rows clears each just before it is needed, which also brings it into the
   * cache.
   */
  private static void sweep(Form form, Clearing clearing, Function<CellBlocks, Scatter> scatters) {
    List<CellBlocks> sweeps = CellBlocks.of(form);
    boolean lazy =
        !sweeps.isEmpty() && sweeps.get(0).sides() == 1 && !form.arguments().get(0).isMixed();
    if (!lazy) {
      clearing.clear(0, form.arguments().get(0).dim());
    }
    for (CellBlocks sweep : sweeps) {
      FunctionSpace test = sweep.arguments.get(0).space();
      NodeRanges ranges = NodeRanges.of(test);
      Scatter scatter = scatters.apply(sweep);
      int width = test.components();
      int threads = sweep.sides() == 1 ? sweep.threads() : 1;
      Parallel.forEach(
          threads,
          thread -> {
            int from = (int) ((long) test.numNodes() * thread / threads);
            int to = (int) ((long) test.numNodes() * (thread + 1) / threads);
            Machine machine = sweep.newMachine();
            int cleared = lazy && sweep == sweeps.get(0) ? from : to;
            for (int block = 0; block < sweep.blocks(); block++) {
              int n = sweep.load(block, machine);
              if (sweep.sides() == 2 || ranges.touch(machine.cells, n, from, to)) {
                machine.run(n);
                if (cleared < to) {
                  int needed =
                      Math.max(cleared, Math.min(to, ranges.highest(machine.cells, n) + 1));
                  clearing.clear(cleared * width, needed * width);
                  cleared = needed;
                }
                scatter.add(machine, n, from, to);
              }
            }
            clearing.clear(cleared * width, to * width);
          });
    }
  }

  private static void addEntry(
      FunctionSpace test,
      int[] nodes,
      int local,
      int offset,
      int[] cells,
      int n,
      int from,
      int to,
      double[] entries,
      double[] values) {
    int components = test.components();
    for (int c = 0, perCell = test.element().size(); c < n; c++) {
      int node = nodes[perCell * cells[c] + local];
      if (node >= from && node < to) {
        values[node * components + offset] += entries[c];
      }
    }
  }
}
