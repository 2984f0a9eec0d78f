package org.whittle.study.internal.flow;

import org.whittle.form.BinaryOp;
import org.whittle.form.UnaryOp;

/** Interval arithmetic: bounds of a formula's values, up to rounding, given bounds of its parts. */
public record Bounds(double low, double high) {
  static final Bounds UNKNOWN = new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /** The least interval that holds the values. */
  public static Bounds of(double... values) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double value : values) {
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
    return low <= high ? new Bounds(low, high) : UNKNOWN;
  }

  public double width() {
    return high - low;
  }

  public Bounds apply(UnaryOp op) {
    return switch (op) {
      case NEGATE, SIGN, EXP, ATAN, SINH, TANH, ERF -> of(op.apply(low), op.apply(high));
      case ABS, COSH -> of(op.apply(low), op.apply(high), op.apply(nearest(0)));
      case SQRT, LN -> of(op.apply(Math.max(0, low)), op.apply(high));
      case ASIN, ACOS -> of(op.apply(Math.max(-1, low)), op.apply(Math.min(1, high)));
      case SIN -> wave(op, Math.PI / 2);
      case COS -> wave(op, 0);
      case TAN -> meets(Math.PI / 2, Math.PI) ? UNKNOWN : of(op.apply(low), op.apply(high));
    };
  }

  public Bounds apply(BinaryOp op, Bounds b) {
    return switch (op) {
      case ADD, SUBTRACT, MULTIPLY, MIN, MAX, LESS, LESS_OR_EQUAL -> corners(op, b);
      case DIVIDE -> b.holds(0) ? UNKNOWN : corners(op, b);
      case POWER -> power(b);
      case ATAN2 -> holds(0) && b.low <= 0 ? of(-Math.PI, Math.PI) : corners(op, b);
      case EQUAL ->
          width() == 0 && b.width() == 0 ? corners(op, b) : of(0, holds(b.nearest(low)) ? 1 : 0);
    };
  }

  /** With these as the bounds of the condition. */
  Bounds select(Bounds ifTrue, Bounds ifFalse) {
    if (!holds(0)) {
      return ifTrue;
    }
    return width() == 0 ? ifFalse : of(ifTrue.low, ifTrue.high, ifFalse.low, ifFalse.high);
  }

  private Bounds power(Bounds exponent) {
    double p = exponent.low;
    return exponent.width() == 0 && p == Math.rint(p)
        ? p < 0 && holds(0)
            ? UNKNOWN
            : of(Math.pow(low, p), Math.pow(high, p), Math.pow(nearest(0), p))
        : of(Math.max(0, low), high).corners(BinaryOp.POWER, exponent);
  }

  /** For a function that is monotone in each argument. */
  private Bounds corners(BinaryOp op, Bounds b) {
    return of(
        op.apply(low, b.low), op.apply(low, b.high), op.apply(high, b.low), op.apply(high, b.high));
  }

  private Bounds wave(UnaryOp op, double crest) {
    Bounds ends = of(op.apply(low), op.apply(high));
    return of(
        meets(crest + Math.PI, 2 * Math.PI) ? -1 : ends.low,
        meets(crest, 2 * Math.PI) ? 1 : ends.high);
  }

  private boolean meets(double point, double period) {
    return Math.ceil((low - point) / period) <= Math.floor((high - point) / period);
  }

  private boolean holds(double value) {
    return low <= value && value <= high;
  }

  private double nearest(double value) {
    return Math.max(low, Math.min(high, value));
  }
}
