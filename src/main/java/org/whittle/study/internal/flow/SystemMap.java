package org.whittle.study.internal.flow;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;

/**
 * A linear system as an affine function of its coefficient's nodal values, so that two sparse
 * products take the place of assembly. Row i depends only on the nodes next to i. The nodes get
 * colours that differ within every such neighbourhood, and one assembly for each colour then tells
 * every node's share.
 */
final class SystemMap {
  /** The chosen entries of one matrix, and its right-hand side. */
  @SuppressWarnings("ArrayRecordComponent")
  record Sample(double[] matrix, double[] rightHandSide) {}

  /** Several samples, one to a column. */
  record Systems(Block matrices, Block rightHandSides) {}

  /** More assemblies than this are not worth it. */
  private static final int MOST_COLOURS = Long.SIZE;

  /** A coefficient that adds nothing. With 0, the fixed rows would get a diagonal of their own. */
  private static final double NOTHING = 1e-200;

  private final SparseMatrix toMatrix;
  private final SparseMatrix toRight;
  private final Sample constant;

  /** The entries of the constant's matrix that count: those of leaks. */
  private final int[] leaking;

  private SystemMap(SparseMatrix toMatrix, SparseMatrix toRight, Sample constant) {
    this.toMatrix = toMatrix;
    this.toRight = toRight;
    this.constant = constant;
    leaking =
        IntStream.range(0, toMatrix.rows())
            .filter(k -> Math.abs(constant.matrix()[k]) > 1e50 * NOTHING)
            .toArray();
  }

  /**
   * Finds the map, or null if it is too dear or fails a trial, as it may with a plug-in's treatment
   * of Dirichlet conditions.
   *
   * @param entries the pattern's entries that a sample holds
   * @param linear the terms with the coefficient
   * @param whole all terms
   */
  static @Nullable SystemMap probe(
      SparsityPattern pattern,
      int[] entries,
      Function<double[], Sample> linear,
      Function<double[], Sample> whole) {
    int n = pattern.rows();
    int[] colour = colours(pattern);
    int colours = Arrays.stream(colour).max().orElse(0) + 1;
    if (colours > MOST_COLOURS) {
      return null;
    }
    double[][] matrices = new double[colours][];
    double[][] rights = new double[colours][];
    for (int c = 0; c < colours; c++) {
      double[] indicator = new double[n];
      for (int i = 0; i < n; i++) {
        indicator[i] = colour[i] == c ? 1 : 0;
      }
      Sample sample = linear.apply(indicator);
      matrices[c] = sample.matrix();
      rights[c] = sample.rightHandSide();
    }
    double[] nothing = new double[n];
    Arrays.fill(nothing, NOTHING);
    SystemMap map =
        new SystemMap(
            shares(pattern, rowsOf(pattern, entries), colour, matrices),
            shares(pattern, IntStream.range(0, n).toArray(), colour, rights),
            whole.apply(nothing));
    double[] trial = new SplittableRandom(1).doubles(n, 1, 2).toArray();
    Sample direct = whole.apply(trial);
    Systems mapped = map.apply(Block.ofColumns(List.of(trial)));
    return agree(direct.matrix(), mapped.matrices().column(0))
            && agree(direct.rightHandSide(), mapped.rightHandSides().column(0))
        ? map
        : null;
  }

  /** The systems for the coefficients in a block's columns. */
  Systems apply(Block coefficients) {
    Block right = toRight.times(coefficients);
    for (int i = 0; i < right.rows(); i++) {
      add(constant.rightHandSide()[i], right, i);
    }
    Block matrices = toMatrix.times(coefficients);
    for (int k : leaking) {
      add(constant.matrix()[k], matrices, k);
    }
    return new Systems(matrices, right);
  }

  private static void add(double value, Block block, int row) {
    double[] data = block.data();
    for (int j = 0, at = row * block.stride(); j < block.columns(); j++) {
      data[at + j] += value;
    }
  }

  /** Colours that differ between any two nodes with a common neighbour. */
  private static int[] colours(SparsityPattern pattern) {
    int[] start = pattern.rowStart();
    int[] column = pattern.columnIndices();
    int[] colour = new int[pattern.rows()];
    // The colours so far in each node's neighbourhood, one to a bit.
    long[] near = new long[colour.length];
    for (int i = 0; i < colour.length; i++) {
      long taken = 0;
      for (int k = start[i]; k < start[i + 1]; k++) {
        taken |= near[column[k]];
      }
      colour[i] = Long.numberOfTrailingZeros(~taken);
      for (int k = start[i]; k < start[i + 1]; k++) {
        near[column[k]] |= 1L << colour[i];
      }
    }
    return colour;
  }

  private static int[] rowsOf(SparsityPattern pattern, int[] entries) {
    int[] row = new int[pattern.entries()];
    for (int i = 0; i < pattern.rows(); i++) {
      Arrays.fill(row, pattern.rowStart()[i], pattern.rowStart()[i + 1], i);
    }
    return Arrays.stream(entries).map(k -> row[k]).toArray();
  }

  /** For each number, which lies in the given row, the share of each node next to that row. */
  private static SparseMatrix shares(
      SparsityPattern pattern, int[] rows, int[] colour, double[][] byColour) {
    int[] start = pattern.rowStart();
    int[] column = pattern.columnIndices();
    int most = Arrays.stream(rows).map(i -> start[i + 1] - start[i]).sum();
    int[] rowStart = new int[rows.length + 1];
    int[] nodes = new int[most];
    double[] values = new double[most];
    int count = 0;
    for (int e = 0; e < rows.length; e++) {
      for (int k = start[rows[e]]; k < start[rows[e] + 1]; k++) {
        nodes[count] = column[k];
        values[count] = byColour[colour[column[k]]][e];
        count += values[count] == 0 ? 0 : 1;
      }
      rowStart[e + 1] = count;
    }
    return new SparseMatrix(
        SparsityPattern.of(colour.length, rowStart, Arrays.copyOf(nodes, count)),
        Arrays.copyOf(values, count));
  }

  private static boolean agree(double[] x, double[] y) {
    double size = 0;
    double gap = 0;
    for (int k = 0; k < x.length; k++) {
      size += Math.abs(x[k]);
      gap += Math.abs(x[k] - y[k]);
    }
    return gap <= 1e-14 * size;
  }
}
