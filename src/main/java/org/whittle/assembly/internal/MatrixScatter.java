package org.whittle.assembly.internal;

import java.util.List;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.CellOrder;
import org.whittle.space.FunctionSpace;

/**
 * Adds element tensors into a matrix. For each cell and pair of local nodes it keeps the trial
 * node's place in the test node's rows, so adding an entry needs no search. Interior facets and
 * very long rows do search.
 */
final class MatrixScatter {
  private final FunctionSpace test;
  private final FunctionSpace trial;
  private final int firstRow;
  private final int firstColumn;
  private final SparsityPattern pattern;
  private final int[] rowStart;
  private final int[] testNodes;
  private final int[] trialNodes;

  /** As [i * trial nodes + j][position in {@link CellOrder#local}], or empty. */
  private final char[][] places;

  private MatrixScatter(SparsityPattern pattern, List<FunctionSpace.Leaf> leaves, int sides) {
    this.pattern = pattern;
    test = leaves.get(0).space();
    trial = leaves.get(1).space();
    firstRow = leaves.get(0).firstDof();
    firstColumn = leaves.get(1).firstDof();
    CellOrder order = sides == 1 ? CellOrder.local(test.mesh()) : CellOrder.numbered(test.mesh());
    testNodes = test.nodesIn(order);
    trialNodes = trial.nodesIn(order);
    rowStart = pattern.rowStart();
    int cells = test.mesh().numCells();
    boolean search = sides == 2;
    for (int row = firstRow; row < firstRow + test.dim(); row++) {
      search |= rowStart[row + 1] - rowStart[row] > Character.MAX_VALUE;
    }
    places = new char[search ? 0 : test.element().size() * trial.element().size()][cells];
    int perTask = 1024;
    Parallel.forEach(
        search ? 0 : (cells - 1) / perTask + 1,
        task -> locateAll(task * perTask, Math.min(cells, (task + 1) * perTask)));
  }

  static MatrixScatter of(FunctionSpace whole, SparsityPattern pattern, CellBlocks sweep) {
    return whole
        .memo()
        .get(
            List.of(MatrixScatter.class, pattern, sweep.arguments, sweep.sides()),
            () -> new MatrixScatter(pattern, sweep.arguments, sweep.sides()));
  }

  private void locateAll(int from, int to) {
    for (int cell = from; cell < to; cell++) {
      locate(cell);
    }
  }

  private void locate(int cell) {
    int width = trial.element().size();
    for (int i = 0, height = test.element().size(); i < height; i++) {
      int row = firstRow + testNodes[height * cell + i] * test.components();
      for (int j = 0; j < width; j++) {
        places[i * width + j][cell] =
            (char)
                (pattern.find(row, firstColumn + trialNodes[width * cell + j] * trial.components())
                    - rowStart[row]);
      }
    }
  }

  private void addBySearch(Machine machine, int n, int from, int to, double[] values) {
    int rows = test.element().size();
    int columns = trial.element().size();
    int across = machine.sides.length * trial.components();
    for (int output = 0; output < machine.outputs.length; output++) {
      int a = output / (rows * columns) / across;
      int b = output / (rows * columns) % across;
      int[] testCells = machine.sides[a / test.components()];
      int[] trialCells = machine.sides[b / trial.components()];
      double[] entries = machine.outputs[output];
      for (int c = 0, i = output / columns % rows, j = output % columns; c < n; c++) {
        int node = testNodes[rows * testCells[c] + i];
        if (entries[c] != 0 && node >= from && node < to) {
          values[
                  pattern.find(
                      firstRow + node * test.components() + a % test.components(),
                      firstColumn
                          + trialNodes[columns * trialCells[c] + j] * trial.components()
                          + b % trial.components())] +=
              entries[c];
        }
      }
    }
  }

  /**
   * Adds the machine's outputs to the rows of the test nodes from {@code from} to before {@code
   * to}.
   */
  void add(Machine machine, int n, int from, int to, double[] values) {
    if (places.length == 0) {
      addBySearch(machine, n, from, to, values);
      return;
    }
    int rows = test.element().size();
    int columns = trial.element().size();
    int output = 0;
    for (int a = 0; a < test.components(); a++) {
      for (int b = 0; b < trial.components(); b++) {
        for (int i = 0; i < rows; i++) {
          findRows(machine.cells, n, i, a, b, from, to, machine.indices);
          // The two loops add in different orders, so the choice must not depend on the thread.
          boolean simple = machine.cells[n - 1] - machine.cells[0] == n - 1;
          int j = 0;
          for (; simple && j + 3 <= columns; j += 3, output += 3) {
            addThree(
                machine.cells[0],
                n,
                machine.indices,
                i * columns + j,
                machine.outputs,
                output,
                values);
          }
          for (; j < columns; j++) {
            addEntry(
                machine.cells,
                n,
                machine.indices,
                places[i * columns + j],
                machine.outputs[output++],
                values);
          }
        }
      }
    }
  }

  /** Finds where each lane's row starts, or -1 if it is another thread's. */
  private void findRows(
      int[] cells, int n, int local, int component, int offset, int from, int to, int[] starts) {
    int components = test.components();
    for (int c = 0, perCell = test.element().size(); c < n; c++) {
      int node = testNodes[perCell * cells[c] + local];
      starts[c] =
          node >= from && node < to
              ? rowStart[firstRow + node * components + component] + offset
              : -1;
    }
  }

  /** The usual case, consecutive cells, for three entries of one row at a time. */
  private void addThree(
      int first, int n, int[] starts, int pair, double[][] outputs, int output, double[] values) {
    char[] place0 = places[pair];
    char[] place1 = places[pair + 1];
    char[] place2 = places[pair + 2];
    double[] entries0 = outputs[output];
    double[] entries1 = outputs[output + 1];
    double[] entries2 = outputs[output + 2];
    for (int c = 0; c < n; c++) {
      int start = starts[c];
      if (start >= 0) {
        values[start + place0[first + c]] += entries0[c];
        values[start + place1[first + c]] += entries1[c];
        values[start + place2[first + c]] += entries2[c];
      }
    }
  }

  private static void addEntry(
      int[] cells, int n, int[] starts, char[] place, double[] entries, double[] values) {
    for (int c = 0; c < n; c++) {
      if (starts[c] >= 0) {
        values[starts[c] + place[cells[c]]] += entries[c];
      }
    }
  }
}
