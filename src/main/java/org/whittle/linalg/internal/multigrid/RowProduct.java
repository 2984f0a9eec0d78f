package org.whittle.linalg.internal.multigrid;

import org.whittle.core.Memory;

/** The product of two matrices. It counts the entries first, so that nothing is copied. */
final class RowProduct {
  private RowProduct() {}

  static Rows of(Rows a, Rows b) {
    int[] start = new int[a.rows() + 1];
    RowChunks chunks = a.chunks();
    chunks.forEach(
        (chunk, from, to) -> {
          int[] seen = new int[b.columns];
          for (int i = from; i < to; i++) {
            start[i + 1] = count(a, b, i, seen);
          }
        });
    for (int i = 0; i < a.rows(); i++) {
      start[i + 1] += start[i];
    }
    int entries = start[a.rows()];
    double length = (double) entries * a.height * b.width;
    Memory.require(Double.BYTES * length, "A coarse level of multigrid");
    Rows c =
        new Rows(
            b.columns,
            start,
            new int[entries],
            new double[Math.toIntExact((long) length)],
            a.height,
            b.width);
    chunks.forEach(
        (chunk, from, to) -> {
          int[] slot = new int[b.columns];
          for (int i = from; i < to; i++) {
            if (b.width == 1) {
              fillNumbers(a, b, c, i, slot);
            } else {
              fill(a, b, c, i, slot);
            }
          }
        });
    return c;
  }

  private static int count(Rows a, Rows b, int i, int[] seen) {
    int count = 0;
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      for (int l = b.start[a.column[k]], end = b.start[a.column[k] + 1]; l < end; l++) {
        count += seen[b.column[l]] == i + 1 ? 0 : 1;
        seen[b.column[l]] = i + 1;
      }
    }
    return count;
  }

  /** A slot is one more than where its column's latest entry stands. */
  private static void fill(Rows a, Rows b, Rows c, int i, int[] slot) {
    int next = c.start[i];
    for (int k = a.start[i]; k < a.start[i + 1]; k++) {
      for (int l = b.start[a.column[k]], end = b.start[a.column[k] + 1]; l < end; l++) {
        int j = b.column[l];
        if (slot[j] <= c.start[i]) {
          c.column[next] = j;
          slot[j] = ++next;
        }
        if (a.width % 3 == 0 && b.width == 6) {
          addSixColumns(a, k, b.value, l, c.value, slot[j] - 1);
        } else {
          add(a, k, b, l, c.value, slot[j] - 1);
        }
      }
    }
  }

  private static void fillNumbers(Rows a, Rows b, Rows c, int i, int[] slot) {
    int first = c.start[i];
    for (int k = a.start[i], next = first; k < a.start[i + 1]; k++) {
      double factor = a.value[k];
      for (int l = b.start[a.column[k]], end = b.start[a.column[k] + 1]; l < end; l++) {
        int j = b.column[l];
        if (slot[j] <= first) {
          c.column[next] = j;
          slot[j] = ++next;
        }
        c.value[slot[j] - 1] += factor * b.value[l];
      }
    }
  }

  private static void add(Rows a, int k, Rows b, int l, double[] c, int at) {
    for (int r = 0; r < a.height; r++) {
      for (int d = 0; d < a.width; d++) {
        double factor = a.value[(k * a.height + r) * a.width + d];
        for (int j = 0; j < b.width; j++) {
          c[(at * a.height + r) * b.width + j] += factor * b.value[(l * a.width + d) * b.width + j];
        }
      }
    }
  }

  /** The case of a solid, whose coarse nodes have six motions. */
  private static void addSixColumns(Rows a, int k, double[] b, int l, double[] c, int at) {
    double[] value = a.value;
    for (int d = 0; d < a.width; d += 3) {
      int e = 6 * (l * a.width + d);
      double x0 = b[e], x1 = b[e + 1], x2 = b[e + 2], x3 = b[e + 3], x4 = b[e + 4], x5 = b[e + 5];
      double y0 = b[e + 6],
          y1 = b[e + 7],
          y2 = b[e + 8],
          y3 = b[e + 9],
          y4 = b[e + 10],
          y5 = b[e + 11];
      double z0 = b[e + 12],
          z1 = b[e + 13],
          z2 = b[e + 14],
          z3 = b[e + 15],
          z4 = b[e + 16],
          z5 = b[e + 17];
      int from = k * a.height * a.width + d;
      for (int to = 6 * at * a.height, end = to + 6 * a.height;
          to != end;
          to += 6, from += a.width) {
        double u = value[from], v = value[from + 1], w = value[from + 2];
        c[to] += u * x0 + v * y0 + w * z0;
        c[to + 1] += u * x1 + v * y1 + w * z1;
        c[to + 2] += u * x2 + v * y2 + w * z2;
        c[to + 3] += u * x3 + v * y3 + w * z3;
        c[to + 4] += u * x4 + v * y4 + w * z4;
        c[to + 5] += u * x5 + v * y5 + w * z5;
      }
    }
  }
}
