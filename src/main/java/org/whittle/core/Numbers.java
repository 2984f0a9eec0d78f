package org.whittle.core;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Numbers in messages, and the guards that most parameters need. */
public final class Numbers {
  private Numbers() {}

  /** Up to ten significant digits, with no trailing zeros, in any locale. */
  public static String format(double value) {
    return format(value, 10);
  }

  public static String format(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    var rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
    double size = Math.abs(value);
    return size == 0 || (size >= 1e-4 && size < Math.max(1e7, Math.pow(10, digits + 2)))
        ? rounded.toPlainString()
        : rounded.toString().replace("E+", "e").replace('E', 'e');
  }

  /** A point, as in "(0.5, 2)". */
  public static String format(double[] point) {
    return Arrays.stream(point)
        .mapToObj(Numbers::format)
        .collect(Collectors.joining(", ", "(", ")"));
  }

  public static double requirePositive(String name, double value) {
    return require(value > 0, name, value, "positive and finite");
  }

  public static double requireNonNegative(String name, double value) {
    return require(value >= 0, name, value, "finite and not negative");
  }

  /** Refuses a count below its least value. */
  public static int requireAtLeast(String name, int value, int least) {
    require(value >= least, name, value, "at least " + least);
    return value;
  }

  public static double requireFinite(String name, double value) {
    return require(true, name, value, "finite");
  }

  private static double require(boolean holds, String name, double value, String rule) {
    if (!holds || !Double.isFinite(value)) {
      throw new InvalidInputException(
          name + " = " + format(value) + ", but it must be " + rule + ".");
    }
    return value;
  }

  /** The text with a value for each %s. Numbers and points are written as {@link #format} does. */
  static String fill(String text, @Nullable Object[] values) {
    return text.formatted(
        Arrays.stream(values)
            .map(
                v ->
                    v instanceof Double x
                        ? format(x)
                        : v instanceof double[] point ? format(point) : v)
            .toArray());
  }
}
