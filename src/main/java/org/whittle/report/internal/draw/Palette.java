package org.whittle.report.internal.draw;

import java.awt.Color;

/** Colours that readers with any common colour blindness can tell apart. */
public record Palette(double low, double high) {
  /** Okabe and Ito's set, its faint yellow replaced by a dark one, and two of Tol's. */
  private static final int[] DISTINCT = {
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x999933, 0x882255,
    0x444444
  };

  /** Viridis, at equal steps. */
  private static final int[] SEQUENTIAL = {
    0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725
  };

  /** Brewer's blue to red. */
  private static final int[] DIVERGING = {
    0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d,
    0xb2182b, 0x67001f
  };

  private static final int NOT_A_NUMBER = 0xb0b0b0;

  /** A sign counts only if it reaches this share of the other, so an undershoot does not. */
  private static final double MINOR_SIGN = 0.05;

  public static Color distinct(int index) {
    return new Color(DISTINCT[index % DISTINCT.length]);
  }

  /** The RGB colour of a value. With both signs in the range, zero is white. */
  public int rgb(double value) {
    if (Double.isNaN(value)) {
      return NOT_A_NUMBER;
    }
    double reach = Math.max(-low, high);
    boolean diverging = Math.min(-low, high) > MINOR_SIGN * reach;
    int[] stops = diverging ? DIVERGING : SEQUENTIAL;
    double clamped = Math.max(low, Math.min(high, value));
    double place =
        (stops.length - 1)
            * (diverging ? 0.5 + clamped / reach / 2 : (clamped - low) / (high - low));
    int stop = Math.min(stops.length - 2, (int) place);
    return mix(stops[stop], stops[stop + 1], place - stop);
  }

  /** The RGB colour that lies a share of the way from a to b. */
  public static int mix(int a, int b, double share) {
    int rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = (a >> shift) & 255;
      rgb |= (int) (from + share * (((b >> shift) & 255) - from) + 0.5) << shift;
    }
    return rgb;
  }
}
