package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.whittle.assembly.Assembler;
import org.whittle.core.Parallel;
import org.whittle.form.Form;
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

  /** Sets the rows of a range of test nodes to zero. */
  private interface Clearing {
    void clear(int from, int to);
  }

  @Override
  public double scalar(Form functional) {
    double total = 0;
    for (CellBlocks sweep : CellBlocks.of(functional)) {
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
    FunctionSpace test = linear.arguments().get(0);
    double[] values = new double[test.dim()];
    int perCell = test.element().size();
    int[] nodes = test.nodesIn(CellOrder.local(test.mesh()));
    sweep(
        linear,
        (from, to) -> {},
        (machine, n, from, to) -> {
          for (int output = 0; output < machine.outputs.length; output++) {
            addEntry(
                test,
                nodes,
                output % perCell,
                output / perCell,
                machine.cells,
                n,
                from,
                to,
                machine.outputs[output],
                values);
          }
        });
    return values;
  }

  @Override
  public void matrix(Form bilinear, SparseMatrix into) {
    MatrixScatter scatter =
        MatrixScatter.of(bilinear.arguments().get(0), bilinear.arguments().get(1));
    double[] values = into.values();
    sweep(
        bilinear,
        (from, to) -> scatter.clear(from, to, values),
        (machine, n, from, to) -> scatter.add(machine, n, from, to, values));
  }

  /**
   * The first sweep clears each row just before it is needed, which also brings it into the cache.
   */
  private static void sweep(Form form, Clearing clearing, Scatter scatter) {
    FunctionSpace test = form.arguments().get(0);
    NodeRanges ranges = NodeRanges.of(test);
    List<CellBlocks> sweeps = CellBlocks.of(form);
    if (sweeps.isEmpty()) {
      clearing.clear(0, test.numNodes());
    }
    for (CellBlocks sweep : sweeps) {
      int threads = sweep.threads();
      Parallel.forEach(
          threads,
          thread -> {
            int from = (int) ((long) test.numNodes() * thread / threads);
            int to = (int) ((long) test.numNodes() * (thread + 1) / threads);
            Machine machine = sweep.newMachine();
            int cleared = sweep == sweeps.get(0) ? from : to;
            for (int block = 0; block < sweep.blocks(); block++) {
              int n = sweep.load(block, machine);
              if (ranges.touch(machine.cells, n, from, to)) {
                machine.run(n);
                int needed = Math.max(cleared, Math.min(to, ranges.highest(machine.cells, n) + 1));
                clearing.clear(cleared, needed);
                cleared = needed;
                scatter.add(machine, n, from, to);
              }
            }
            clearing.clear(cleared, to);
          });
    }
  }

  private static void addEntry(
      FunctionSpace test,
      int[] nodes,
      int local,
      int component,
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
        values[node * components + component] += entries[c];
      }
    }
  }
}
