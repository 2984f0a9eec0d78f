package org.whittle.assembly.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.whittle.element.FiniteElement;

/** A small dense matrix, stored by rows. */
final class ReferenceTable {
  final int rows;
  final int columns;
  final double[] values;

  ReferenceTable(int rows, IntFunction<double[]> row) {
    double[] first = row.apply(0);
    this.rows = rows;
    this.columns = first.length;
    this.values = Arrays.copyOf(first, Math.multiplyExact(rows, columns));
    for (int i = 1; i < rows; i++) {
      System.arraycopy(row.apply(i), 0, values, i * columns, columns);
    }
  }

  /** An element's basis functions, or their reference derivatives, with one row for each point. */
  static ReferenceTable of(
      FiniteElement element, int direction, List<Integer> axes, List<double[]> points) {
    ReferenceTable table =
        new ReferenceTable(points.size(), q -> element.derivatives(direction, axes, points.get(q)));
    // Zeros and ones that rounding has blurred: exact ones keep nodal values exact.
    Arrays.setAll(
        table.values,
        k -> {
          double value = table.values[k];
          return Math.abs(value - Math.rint(value)) < 1e-14 ? Math.rint(value) : value;
        });
    return table;
  }

  double get(int row, int column) {
    return values[row * columns + column];
  }

  double[] row(int row) {
    return Arrays.copyOfRange(values, row * columns, (row + 1) * columns);
  }

  /** The transpose, once each row is scaled by its weight. */
  ReferenceTable transposed(IntToDoubleFunction weight) {
    return new ReferenceTable(
        columns,
        j ->
            IntStream.range(0, rows)
                .mapToDouble(i -> weight.applyAsDouble(i) * get(i, j))
                .toArray());
  }

  boolean hasEqualRows() {
    return IntStream.range(columns, values.length).allMatch(k -> values[k] == values[k % columns]);
  }

  ReferenceTable times(ReferenceTable other) {
    return new ReferenceTable(
        rows,
        i -> {
          double[] sums = new double[other.columns];
          for (int k = 0; k < columns; k++) {
            for (int j = 0; j < sums.length; j++) {
              sums[j] += get(i, k) * other.get(k, j);
            }
          }
          return sums;
        });
  }
}
