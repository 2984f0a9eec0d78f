package org.whittle.report.internal.draw;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import org.whittle.core.Numbers;

/** A linear or logarithmic range with round ticks. */
public record Axis(String label, double low, double high, boolean log) {
  /** A minor tick has no text. */
  public record Tick(double value, String text) {}

  /** The ticks, and the label with any factor and offset that their texts leave out. */
  public record Marks(List<Tick> ticks, String label) {
    double widest(double size) {
      return ticks.stream().mapToDouble(tick -> Canvas.width(tick.text, size)).max().orElse(0);
    }
  }

  /** The range of the values that can be shown, widened at each end by a share of its length. */
  public static Axis around(String label, DoubleStream values, boolean log, double margin) {
    DoubleSummaryStatistics range =
        values
            .map(value -> log ? Math.log10(value) : value)
            .filter(Double::isFinite)
            .summaryStatistics();
    double low = range.getCount() == 0 ? 0 : range.getMin();
    double high = range.getCount() == 0 ? 1 : range.getMax();
    double size = Math.max(Math.abs(low), Math.abs(high));
    double pad = margin * high - margin * low;
    if (high - low <= (log ? 1e-9 : 1e-13 * size + 1e-300)) {
      pad = log || size < 1e-290 ? 1 : size / 10;
    }
    return log
        ? new Axis(
            label,
            Math.pow(10, Math.max(-323, low - pad)),
            Math.pow(10, Math.min(308.25, high + pad)),
            true)
        : new Axis(
            label,
            Math.max(-Double.MAX_VALUE, low - pad),
            Math.min(Double.MAX_VALUE, high + pad),
            false);
  }

  /** 0 at the low end and 1 at the high one; NaN for a value that has no place. */
  double fraction(double value) {
    double fraction =
        log
            ? (Math.log(value) - Math.log(low)) / (Math.log(high) - Math.log(low))
            : (value / 2 - low / 2) / (high / 2 - low / 2);
    return Double.isFinite(fraction) ? fraction : Double.NaN;
  }

  /** At most about {@code most} ticks with text. */
  public Marks marks(int most) {
    return log && high / low > 7 ? decades(Math.max(2, most)) : evenSteps(Math.max(2, most));
  }

  /** Ticks for a horizontal axis, as many as leave room between their texts. */
  Marks marksAcross(double length, double size) {
    int most = (int) (length / (log ? 45 : 60));
    Marks marks = marks(most);
    while (most > 2
        && marks.ticks.stream().filter(tick -> !tick.text.isEmpty()).count()
                * (marks.widest(size) + 14)
            > length) {
      marks = marks(--most);
    }
    return marks;
  }

  private Marks decades(int most) {
    double span = Math.log10(high) - Math.log10(low);
    int stride = (int) Math.ceil(span / most);
    List<Tick> ticks = new ArrayList<>();
    for (int power = (int) Math.floor(Math.log10(low)); power <= Math.log10(high) + 1e-9; power++) {
      for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++) {
        double value = digit * Math.pow(10, power);
        boolean named = digit == 1 ? power % stride == 0 : span < 2 && (digit == 2 || digit == 5);
        String text = digit == 1 ? powerOfTen(power) : digit + "×" + powerOfTen(power);
        if (span < 2 && Math.abs(power) <= 3) {
          text = Numbers.format(value);
        }
        if (Math.abs(fraction(value) - 0.5) <= 0.5 + 1e-9) {
          ticks.add(new Tick(value, named ? text : ""));
        }
      }
    }
    return new Marks(ticks, label);
  }

  private Marks evenSteps(int most) {
    double least = high / most - low / most;
    int power = (int) Math.floor(Math.log10(least) + 1e-9);
    double leading = least / Math.pow(10, power) - 1e-9;
    int digit = leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10;
    BigDecimal step = BigDecimal.valueOf(digit).scaleByPowerOfTen(power).stripTrailingZeros();
    long first = (long) Math.ceil(low / step.doubleValue() - 1e-9);
    long last = (long) Math.floor(high / step.doubleValue() + 1e-9);
    if (last <= first && most < 8) {
      return evenSteps(most + 1);
    }
    long offset = Math.abs(first) > 2_000_000 ? first : 0;
    double size = Math.max(Math.abs(first - offset), Math.abs(last - offset)) * step.doubleValue();
    int factor =
        size > 0 && (size < 2e-3 || size >= 1e8) ? (int) Math.floor(Math.log10(size) + 1e-9) : 0;
    List<Tick> ticks = new ArrayList<>();
    for (long k = first; k <= last; k++) {
      String text =
          step.multiply(BigDecimal.valueOf(k - offset)).scaleByPowerOfTen(-factor).toPlainString();
      ticks.add(new Tick(k * step.doubleValue(), k == offset ? "0" : text.replace('-', '−')));
    }
    String shift =
        offset == 0
            ? ""
            : (offset > 0 ? " − " : " + ")
                + Numbers.format(Math.abs(offset) * step.doubleValue(), 15);
    String name = shift.isEmpty() || !label.isEmpty() ? label + shift : "value" + shift;
    return new Marks(
        ticks,
        factor == 0
            ? name
            : (name.isEmpty() ? "" : name + ", ") + "in units of " + powerOfTen(factor));
  }

  private static String powerOfTen(int power) {
    return "10" + Canvas.RAISE + Integer.toString(power).replace('-', '−');
  }
}
