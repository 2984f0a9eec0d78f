package org.whittle.assembly.internal;

import org.whittle.form.BinaryOp;
import org.whittle.form.UnaryOp;

/**
 * Pointwise operations on the first n lanes, each a loop simple enough for the JIT to vectorise.
 */
final class Lanes {
  private Lanes() {}

  static void unary(UnaryOp op, double[] a, double[] out, int n) {
    switch (op) {
      case NEGATE -> negate(a, out, n);
      case ABS -> abs(a, out, n);
      case EXP -> exp(a, out, n);
      default -> {
        for (int c = 0; c < n; c++) {
          out[c] = op.apply(a[c]);
        }
      }
    }
  }

  static void binary(BinaryOp op, double[] a, double[] b, double[] out, int n) {
    switch (op) {
      case ADD -> add(a, b, out, n);
      case SUBTRACT -> subtract(a, b, out, n);
      case MULTIPLY -> multiply(a, b, out, n);
      case DIVIDE -> divide(a, b, out, n);
      default -> {
        for (int c = 0; c < n; c++) {
          out[c] = op.apply(a[c], b[c]);
        }
      }
    }
  }

  static void select(double[] condition, double[] a, double[] b, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = condition[c] != 0 ? a[c] : b[c];
    }
  }

  private static void negate(double[] a, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = -a[c];
    }
  }

  private static void abs(double[] a, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = Math.abs(a[c]);
    }
  }

  private static void exp(double[] a, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = Math.exp(a[c]);
    }
  }

  private static void add(double[] a, double[] b, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = a[c] + b[c];
    }
  }

  private static void subtract(double[] a, double[] b, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = a[c] - b[c];
    }
  }

  private static void multiply(double[] a, double[] b, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = a[c] * b[c];
    }
  }

  private static void divide(double[] a, double[] b, double[] out, int n) {
    for (int c = 0; c < n; c++) {
      out[c] = a[c] / b[c];
    }
  }
}
