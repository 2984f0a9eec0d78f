package org.whittle.linalg.internal.kernel;

import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.Optional;
import org.whittle.core.Notices;
import org.whittle.linalg.internal.ordering.Panels;

/**
 * The inner loops, in plain Java. {@code VectorKernels} overrides them where the JVM has the vector
 * module. In either class a lane's digits depend on no other lane, and the solves for one vector
 * repeat those for a group operation by operation.
 *
 * <p>A header holds the 4 x 4 diagonal block of a panel of L, as reciprocals i of the diagonal and
 * negatives n of the rest: i0 i1 n10 n20 n21 n30 n31 n32 i2 i3. Read from the end, the outer eight
 * describe the transposed solve.
 */
public class Kernels {
  /** The rows in a strip of a front. */
  public static final int STRIP = 16;

  /** The right-hand sides that are solved together. */
  public static final int GROUP = 32;

  public static final int HEADER = 10;

  /** Unused entries at the ends of work arrays, for an {@link Alignment} and a vector's reach. */
  public static final int MARGIN = 16;

  public static final Kernels BEST = load();

  public Kernels() {}

  static boolean isDeclined() {
    return "false".equals(System.getProperty("whittle.vector"));
  }

  static boolean isAvailable() {
    return ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
  }

  private static Kernels load() {
    if (isDeclined() || !isAvailable()) {
      return new Kernels();
    }
    try {
      Kernels vector =
          Class.forName("org.whittle.linalg.internal.kernel.VectorKernels")
              .asSubclass(Kernels.class)
              .getDeclaredConstructor()
              .newInstance();
      return vector.isVectorised() ? vector.fitted() : new Kernels();
    } catch (ReflectiveOperationException | LinkageError e) {
      Notices.say("The vector kernels did not load (" + e + "), so the solvers use plain loops.");
      return new Kernels();
    }
  }

  /** The vector form of some loops of this package, if {@link #BEST} uses vectors. */
  public static <T> Optional<T> vectorised(Class<T> plain, String name) {
    if (!BEST.isVectorised()) {
      return Optional.empty();
    }
    Directives.request();
    try {
      return Optional.of(
          accessible(
                  Class.forName(plain.getPackageName() + "." + name)
                      .asSubclass(plain)
                      .getDeclaredConstructor())
              .newInstance());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Whittle's jar lacks its vector kernels.", e);
    }
  }

  /** Where a header holds the entry of this row and column, on or below the diagonal. */
  public static int slot(int row, int column) {
    return row == column ? diagonalSlot(column) : 2 + row * (row - 1) / 2 + column;
  }

  public static int diagonalSlot(int column) {
    return column + 3 * (column & 2);
  }

  public boolean isVectorised() {
    return false;
  }

  /** These kernels, or a form of them that suits the processor better. */
  Kernels fitted() {
    return this;
  }

  /**
   * How many strips of a front are best updated together: one, or two by {@link #updateTwoStrips}.
   */
  int stripsAtOnce() {
    return 1;
  }

  /** The most rows that {@link #addRun} takes: a power of two. */
  public int lanes() {
    return STRIP;
  }

  /** x y + z, rounded as this class's other loops round it. */
  public double multiplyAdd(double x, double y, double z) {
    return x * y + z;
  }

  /**
   * The yardstick for benchmarks: twelve independent chains of multiply-adds. Returns the flops.
   */
  public double spin(double[] x, int steps) {
    double s0 = x[0], s1 = x[1], s2 = x[2], s3 = x[3], s4 = x[4], s5 = x[5];
    double s6 = x[6], s7 = x[7], s8 = x[8], s9 = x[9], s10 = x[10], s11 = x[11];
    double c = x[12];
    for (int i = 0; i < steps; i++) {
      s0 += c * s0;
      s1 += c * s1;
      s2 += c * s2;
      s3 += c * s3;
      s4 += c * s4;
      s5 += c * s5;
      s6 += c * s6;
      s7 += c * s7;
      s8 += c * s8;
      s9 += c * s9;
      s10 += c * s10;
      s11 += c * s11;
    }
    x[0] = s0 + s1 + s2 + s3 + s4 + s5 + s6 + s7 + s8 + s9 + s10 + s11;
    return 24.0 * steps;
  }

  /** y += factor x, on a range whose length is a multiple of 8. */
  public void addMultiple(double factor, double[] x, int from, double[] y, int to, int length) {
    for (int k = 0; k < length; k++) {
      y[to + k] += factor * x[from + k];
    }
  }

  /** sums[j] += x[at + j] y[from + j], for a number of sums that is a multiple of 8. */
  public void addProducts(double[] x, int at, double[] y, int from, double[] sums) {
    for (int j = 0; j < sums.length; j++) {
      sums[j] += x[at + j] * y[from + j];
    }
  }

  /** The sparse row {@code from .. to)} times the block x, into the row at {@code y[at]}. */
  public void rowTimesBlock(
      double[] values,
      int[] columns,
      int from,
      int to,
      double[] x,
      int stride,
      double[] y,
      int at) {
    Arrays.fill(y, at, at + stride, 0);
    for (int k = from; k < to; k++) {
      double value = values[k];
      for (int j = 0, row = columns[k] * stride; j < stride; j++) {
        y[at + j] += value * x[row + j];
      }
    }
  }

  /**
   * y[i][0 .. n) = sum over l of a[i k + l] x[l][0 .. n), for i below m. It skips the zeros of a,
   * which are half of a stiffness's reference tensor, and the JIT compiler vectorises the rest.
   */
  public void combine(double[] a, int m, int k, double[][] x, double[][] y, int n) {
    int[] used = new int[k];
    for (int i = 0; i < m; i++) {
      int count = 0;
      for (int l = 0; l < k; l++) {
        used[count] = l;
        count += a[i * k + l] == 0 ? 0 : 1;
      }
      combineRow(a, i * k, used, count, x, y[i], n);
    }
  }

  private static void combineRow(
      double[] a, int at, int[] used, int count, double[][] x, double[] y, int n) {
    DenseFront.clear(y, 0, n);
    int p = 0;
    for (; p + 3 < count; p += 4) {
      int l0 = used[p], l1 = used[p + 1], l2 = used[p + 2], l3 = used[p + 3];
      addFour(a[at + l0], x[l0], a[at + l1], x[l1], a[at + l2], x[l2], a[at + l3], x[l3], y, n);
    }
    for (; p < count; p += 2) {
      int l0 = used[p], l1 = used[Math.min(p + 1, count - 1)];
      addTwo(a[at + l0], x[l0], l1 == l0 ? 0 : a[at + l1], x[l1], y, n);
    }
  }

  private static void addFour(
      double a0,
      double[] x0,
      double a1,
      double[] x1,
      double a2,
      double[] x2,
      double a3,
      double[] x3,
      double[] y,
      int n) {
    for (int j = 0; j < n; j++) {
      y[j] = y[j] + a0 * x0[j] + a1 * x1[j] + a2 * x2[j] + a3 * x3[j];
    }
  }

  private static void addTwo(double a0, double[] x0, double a1, double[] x1, double[] y, int n) {
    for (int j = 0; j < n; j++) {
      y[j] = y[j] + a0 * x0[j] + a1 * x1[j];
    }
  }

  /**
   * f[a + c + 16 j + i] -= sum over l of f[a + 16 l + i] f[b + 16 l + j], for i below 16 and j
   * below 4.
   */
  public void updateStrip(double[] f, int a, int b, int c, int depth) {
    for (int i = a; i < a + STRIP; i += 2) {
      double s00 = 0, s01 = 0, s02 = 0, s03 = 0, s10 = 0, s11 = 0, s12 = 0, s13 = 0;
      for (int l = 0; l < STRIP * depth; l += STRIP) {
        double x0 = f[i + l], x1 = f[i + l + 1];
        double y0 = f[b + l], y1 = f[b + l + 1], y2 = f[b + l + 2], y3 = f[b + l + 3];
        s00 += x0 * y0;
        s10 += x1 * y0;
        s01 += x0 * y1;
        s11 += x1 * y1;
        s02 += x0 * y2;
        s12 += x1 * y2;
        s03 += x0 * y3;
        s13 += x1 * y3;
      }
      subtractRow(f, i + c, s00, s01, s02, s03);
      subtractRow(f, i + c + 1, s10, s11, s12, s13);
    }
  }

  private static void subtractRow(double[] f, int at, double s0, double s1, double s2, double s3) {
    f[at] -= s0;
    f[at + STRIP] -= s1;
    f[at + 2 * STRIP] -= s2;
    f[at + 3 * STRIP] -= s3;
  }

  public void updateTwoStrips(double[] f, int a0, int a1, int b, int c, int depth) {
    updateStrip(f, a0, b, c, depth);
    updateStrip(f, a1, b, c, depth);
  }

  /**
   * Adds {@code length} rows of a child's strip to its parent's, where they start at {@code row}:
   * column k - from goes to the offset {@code columns[k]}.
   */
  public void addRun(
      double[] child,
      int source,
      double[] f,
      int target,
      int row,
      int length,
      int[] columns,
      int from,
      int to) {
    for (int k = from; k < to; k++, source += STRIP) {
      for (int i = 0, at = target + columns[k]; i < length; i++) {
        f[at + i] += child[source + i];
      }
    }
  }

  /**
   * Solves with a header's block for four columns of a strip. Results far below {@code flush}
   * become zero.
   */
  public void divideStrip(double[] x, int at, double[] l, int header, double flush) {
    for (int i = at; i < at + STRIP; i++) {
      substituteOne(x, i, STRIP, l, header, flush);
    }
  }

  /** Solves with a header's block for four rows of a group. */
  public void solveLower(double[] x, int at, double[] l, int header) {
    for (int i = at; i < at + GROUP; i++) {
      substituteOne(x, i, GROUP, l, header, 0);
    }
  }

  /** Solves with the block's transpose, and adds weight times the result to {@code sum[to]}. */
  public void solveUpper(
      double[] x, int at, double[] l, int header, double weight, double[] sum, int to) {
    for (int i = at; i < at + GROUP; i++) {
      substituteOne(x, i + 3 * GROUP, -GROUP, l, header, 0);
    }
    addMultiple(weight, x, at, sum, to, Panels.WIDTH * GROUP);
  }

  /**
   * Solves with a header's block for the four numbers x[i + k step]; with its transpose if the step
   * is negative.
   */
  public final void substituteOne(
      double[] x, int i, int step, double[] l, int header, double flush) {
    int d = step > 0 ? 1 : -1;
    int h = step > 0 ? header : header + HEADER - 1;
    double x0 = x[i] * l[h];
    double x1 = multiplyAdd(x0, l[h + 2 * d], x[i + step]) * l[h + d];
    double x2 =
        multiplyAdd(x1, l[header + 4], multiplyAdd(x0, l[h + 3 * d], x[i + 2 * step]))
            * l[h + 8 * d];
    double x3 = multiplyAdd(x1, l[h + 6 * d], multiplyAdd(x0, l[header + 5], x[i + 3 * step]));
    x3 = multiplyAdd(x2, l[h + 7 * d], x3) * l[h + 9 * d];
    x[i] = x0 + flush - flush;
    x[i + step] = x1 + flush - flush;
    x[i + 2 * step] = x2 + flush - flush;
    x[i + 3 * step] = x3 + flush - flush;
  }

  /**
   * Adds to each row of a group, listed by where it starts less a shift, its four entries of l
   * times the four rows at x[at].
   */
  public void scatter(
      double[] x, int at, int shift, double[] l, int entry, int[] rows, int from, int to) {
    for (int j = 0; j < GROUP; j += 2) {
      int i = at + j;
      double x0 = x[i], x1 = x[i + GROUP], x2 = x[i + 2 * GROUP], x3 = x[i + 3 * GROUP];
      double y0 = x[i + 1],
          y1 = x[i + GROUP + 1],
          y2 = x[i + 2 * GROUP + 1],
          y3 = x[i + 3 * GROUP + 1];
      for (int k = from, e = entry; k < to; k++, e += 4) {
        int row = rows[k] + shift + j;
        double l0 = l[e], l1 = l[e + 1], l2 = l[e + 2], l3 = l[e + 3];
        x[row] = x[row] + x0 * l0 + x1 * l1 + x2 * l2 + x3 * l3;
        x[row + 1] = x[row + 1] + y0 * l0 + y1 * l1 + y2 * l2 + y3 * l3;
      }
    }
  }

  /** The transpose of {@link #scatter}, from the last row to the first. */
  public void gather(
      double[] x, int at, int shift, double[] l, int entry, int[] rows, int from, int to) {
    for (int j = 0; j < GROUP; j += 2) {
      int i = at + j;
      double x0 = x[i], x1 = x[i + GROUP], x2 = x[i + 2 * GROUP], x3 = x[i + 3 * GROUP];
      double y0 = x[i + 1],
          y1 = x[i + GROUP + 1],
          y2 = x[i + 2 * GROUP + 1],
          y3 = x[i + 3 * GROUP + 1];
      for (int k = to - 1; k > from - 1; k--) {
        int e = entry + 4 * (k - from);
        int row = rows[k] + shift + j;
        double u = x[row], v = x[row + 1];
        x0 += u * l[e];
        y0 += v * l[e];
        x1 += u * l[e + 1];
        y1 += v * l[e + 1];
        x2 += u * l[e + 2];
        y2 += v * l[e + 2];
        x3 += u * l[e + 3];
        y3 += v * l[e + 3];
      }
      setColumn(x, i, GROUP, x0, x1, x2, x3);
      setColumn(x, i + 1, GROUP, y0, y1, y2, y3);
    }
  }

  private static void setColumn(
      double[] x, int at, int step, double s0, double s1, double s2, double s3) {
    x[at] = s0;
    x[at + step] = s1;
    x[at + 2 * step] = s2;
    x[at + 3 * step] = s3;
  }

  /** One panel's step of L^-1 x for a single vector. */
  public final void forward(
      double[] x, int at, double[] l, int header, int[] rows, int from, int to) {
    substituteOne(x, at, 1, l, header, 0);
    double x0 = x[at], x1 = x[at + 1], x2 = x[at + 2], x3 = x[at + 3];
    for (int k = from, e = header + HEADER; k < to; k++, e += 4) {
      double sum = multiplyAdd(x1, l[e + 1], multiplyAdd(x0, l[e], x[rows[k]]));
      x[rows[k]] = multiplyAdd(x3, l[e + 3], multiplyAdd(x2, l[e + 2], sum));
    }
  }

  /** One panel's step of L^-T x for a single vector. */
  public final void backward(
      double[] x, int at, double[] l, int header, int[] rows, int from, int to) {
    double x0 = x[at], x1 = x[at + 1], x2 = x[at + 2], x3 = x[at + 3];
    int origin = header + HEADER - 4 * from;
    for (int k = to - 1; k > from - 1; k--) {
      int e = origin + 4 * k;
      double u = x[rows[k]];
      x0 = multiplyAdd(u, l[e], x0);
      x1 = multiplyAdd(u, l[e + 1], x1);
      x2 = multiplyAdd(u, l[e + 2], x2);
      x3 = multiplyAdd(u, l[e + 3], x3);
    }
    setColumn(x, at, 1, x0, x1, x2, x3);
    substituteOne(x, at + 3, -1, l, header, 0);
  }

  private static <T> Constructor<T> accessible(Constructor<T> constructor) {
    constructor.setAccessible(true);
    return constructor;
  }
}
