package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.CellOrder;
import org.whittle.space.FunctionSpace;

/**
 * Adds element tensors into a matrix. For each cell and pair of local nodes it keeps the trial
 * node's place among the test node's neighbours, so adding an entry needs no search.
 */
final class MatrixScatter {
  private final FunctionSpace test;
  private final FunctionSpace trial;
  private final int[] testNodes;
  private final int[] rowStart;

  /** As [i * trial nodes + j][position in {@link CellOrder#local}]. */
  private final char[][] places;

  private MatrixScatter(FunctionSpace test, FunctionSpace trial) {
    this.test = test;
    this.trial = trial;
    SparsityPattern pattern = test.pattern(trial);
    CellOrder order = CellOrder.local(test.mesh());
    testNodes = test.nodesIn(order);
    int[] trialNodes = trial.nodesIn(order);
    rowStart = pattern.rowStart();
    int cells = test.mesh().numCells();
    places = new char[test.element().size() * trial.element().size()][cells];
    int perTask = 1024;
    Parallel.forEach(
        (cells - 1) / perTask + 1,
        task ->
            locateAll(pattern, trialNodes, task * perTask, Math.min(cells, (task + 1) * perTask)));
  }

  static MatrixScatter of(FunctionSpace test, FunctionSpace trial) {
    return test.memo()
        .get(List.of(MatrixScatter.class, trial), () -> new MatrixScatter(test, trial));
  }

  private void locateAll(SparsityPattern pattern, int[] trialNodes, int from, int to) {
    for (int cell = from; cell < to; cell++) {
      locate(pattern, trialNodes, cell);
    }
  }

  private void locate(SparsityPattern pattern, int[] trialNodes, int cell) {
    int width = trial.element().size();
    for (int i = 0, height = test.element().size(); i < height; i++) {
      int row = testNodes[height * cell + i] * test.components();
      for (int j = 0; j < width; j++) {
        int place =
            (pattern.find(row, trialNodes[width * cell + j] * trial.components()) - rowStart[row])
                / trial.components();
        if (place > Character.MAX_VALUE) {
          throw InvalidInputException.of(
              "A node of %s has more than 65,536 neighbours. Mesh again with fewer cells around a vertex.",
              test);
        }
        places[i * width + j][cell] = (char) place;
      }
    }
  }

  void clear(int from, int to, double[] values) {
    Arrays.fill(values, rowStart[from * test.components()], rowStart[to * test.components()], 0);
  }

  /**
   * Adds the machine's outputs to the rows of the test nodes from {@code from} to before {@code
   * to}.
   */
  void add(Machine machine, int n, int from, int to, double[] values) {
    int rows = test.element().size();
    int columns = trial.element().size();
    int output = 0;
    for (int a = 0; a < test.components(); a++) {
      for (int b = 0; b < trial.components(); b++) {
        for (int i = 0; i < rows; i++) {
          findRows(machine.cells, n, i, a, b, from, to, machine.indices);
          // The two loops add in different orders, so the choice must not depend on the thread.
          boolean simple =
              trial.components() == 1 && machine.cells[n - 1] - machine.cells[0] == n - 1;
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
                trial.components(),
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
      starts[c] = node >= from && node < to ? rowStart[node * components + component] + offset : -1;
    }
  }

  /**
   * The usual case, consecutive cells of a scalar space, for three entries of one row at a time.
   */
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
      int[] cells, int n, int[] starts, char[] place, int step, double[] entries, double[] values) {
    for (int c = 0; c < n; c++) {
      if (starts[c] >= 0) {
        values[starts[c] + place[cells[c]] * step] += entries[c];
      }
    }
  }
}
