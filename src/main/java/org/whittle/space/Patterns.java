package org.whittle.space;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Incidence;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;

/**
 * Builds the pattern in which two degrees of freedom meet if they share a cell or, if asked, a
 * facet's two cells.
 */
final class Patterns {
  private static final int NODES_PER_TASK = 8192;

  private final FunctionSpace.Leaf trial;
  private final int[] trialNodes;

  /** The positions of the cells around test node n are {@code cells[start[n] .. start[n + 1])}. */
  private final int[] start;

  private final int[] cells;

  /** How many trial nodes each test node meets, and those nodes for each task. */
  private final int[] counts;

  private final List<int[]> lists;

  /** Where the next test node's list starts in its task's. */
  private int next;

  private Patterns(int nodes, int[] start, int[] cells, FunctionSpace.Leaf trial, CellOrder order) {
    this.trial = trial;
    this.start = start;
    this.cells = cells;
    trialNodes = trial.space().nodesIn(order);
    counts = new int[nodes];
    lists = new ArrayList<>();
    lists.addAll(
        Parallel.map(
            (nodes - 1) / NODES_PER_TASK + 1,
            task ->
                neighbours(task * NODES_PER_TASK, Math.min(nodes, (task + 1) * NODES_PER_TASK))));
  }

  static SparsityPattern couple(FunctionSpace test, FunctionSpace trial, boolean facets) {
    Mesh mesh = test.mesh();
    double reach = (double) mesh.numCells() * (facets ? 1 + mesh.cellType().numFacets() : 1);
    double local = reach * perCell(test, leaf -> 1) * perCell(trial, leaf -> 1);
    // Cells share at most about four fifths of their entries; an entry takes 12 bytes.
    Memory.require(
        2 * local
            + 2
                * reach
                * perCell(test, FunctionSpace::components)
                * perCell(trial, FunctionSpace::components),
        "A matrix of " + test);
    CellOrder order = facets ? CellOrder.numbered(mesh) : CellOrder.local(mesh);
    List<List<Patterns>> blocks = new ArrayList<>();
    double entries = 0;
    for (FunctionSpace.Leaf leaf : test.leaves()) {
      FunctionSpace V = leaf.space();
      Incidence around = new Incidence(V.nodesIn(order), V.element().size(), V.numNodes());
      int[] cells = facets ? withNeighbours(mesh, around.cells) : around.cells;
      int[] start =
          facets
              ? Arrays.stream(around.start)
                  .map(k -> k * (1 + mesh.cellType().numFacets()))
                  .toArray()
              : around.start;
      List<Patterns> row =
          trial.leaves().stream()
              .map(other -> new Patterns(V.numNodes(), start, cells, other, order))
              .toList();
      blocks.add(row);
      entries +=
          row.stream()
              .mapToDouble(
                  block ->
                      (double) Arrays.stream(block.counts).asLongStream().sum()
                          * V.components()
                          * block.trial.space().components())
              .sum();
    }
    if (Math.max(local, entries) > Integer.MAX_VALUE - 8) {
      throw InvalidInputException.of(
          "A matrix of %s has more than 2^31 entries. Lower the degree or use fewer cells.", test);
    }
    int[] rowStart = new int[test.dim() + 1];
    int[] columns = new int[(int) entries];
    for (int k = 0, row = 0; k < blocks.size(); k++) {
      FunctionSpace V = test.leaves().get(k).space();
      Patterns[] across = blocks.get(k).toArray(Patterns[]::new);
      for (int node = 0; node < V.numNodes(); node++) {
        int at = rowStart[row];
        for (Patterns block : across) {
          at = block.append(node, columns, at);
        }
        int length = at - rowStart[row];
        for (int c = 0; c < V.components(); c++, row++) {
          if (c > 0) {
            System.arraycopy(columns, at - length, columns, rowStart[row], length);
          }
          rowStart[row + 1] = rowStart[row] + length;
        }
      }
    }
    return SparsityPattern.of(trial.dim(), rowStart, columns);
  }

  private static int perCell(FunctionSpace space, ToIntFunction<FunctionSpace> perNode) {
    return space.leaves().stream()
        .mapToInt(leaf -> leaf.space().element().size() * perNode.applyAsInt(leaf.space()))
        .sum();
  }

  /** Each cell, followed by the one across each of its facets, or by itself where there is none. */
  private static int[] withNeighbours(Mesh mesh, int[] cells) {
    int width = 1 + mesh.cellType().numFacets();
    int[] across = IntStream.range(0, mesh.numCells() * width).map(k -> k / width).toArray();
    Facets sides = Region.all().interiorFacets(mesh);
    for (int f = 0; f < sides.count(); f++) {
      across[sides.cell(f) * width + 1 + sides.local(f)] = sides.cell(f ^ 1);
    }
    return IntStream.range(0, Math.multiplyExact(cells.length, width))
        .map(k -> across[cells[k / width] * width + k % width])
        .toArray();
  }

  /** Writes the columns of the next test node. */
  private int append(int node, int[] columns, int from) {
    int[] list = lists.get(node / NODES_PER_TASK);
    int width = trial.space().components();
    int at = from;
    next = node % NODES_PER_TASK == 0 ? 0 : next;
    for (int end = next + counts[node]; next < end; next++) {
      for (int j = 0; j < width; j++) {
        columns[at++] = trial.firstDof() + list[next] * width + j;
      }
    }
    return at;
  }

  /** The ascending trial nodes that meet each test node of a range, one list after another. */
  private int[] neighbours(int from, int to) {
    int perCell = trial.space().element().size();
    int[] found = new int[(start[to] - start[from]) * perCell];
    long[] seen = new long[trial.space().numNodes() / 64 + 1];
    int size = 0;
    for (int node = from; node < to; node++) {
      counts[node] = collect(node, perCell, seen, found, size);
      size += counts[node];
    }
    return Arrays.copyOf(found, size);
  }

  private int collect(int node, int perCell, long[] seen, int[] found, int first) {
    int size = first;
    for (int k = start[node]; k < start[node + 1]; k++) {
      for (int j = 0; j < perCell; j++) {
        int other = trialNodes[perCell * cells[k] + j];
        if ((seen[other >> 6] & 1L << other) == 0) {
          seen[other >> 6] |= 1L << other;
          found[size++] = other;
        }
      }
    }
    for (int k = first; k < size; k++) {
      seen[found[k] >> 6] = 0;
    }
    Arrays.sort(found, first, size);
    return size - first;
  }
}
