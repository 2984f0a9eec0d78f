package org.whittle.report;

import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import javax.imageio.ImageIO;

/** A figure as its reader gets it. */
record Pixels(BufferedImage image) {
  static Pixels of(Figure figure) {
    try {
      return new Pixels(ImageIO.read(new ByteArrayInputStream(figure.png())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  int rgb(int x, int y) {
    return image.getRGB(x, y) & 0xffffff;
  }

  long count(int rgb) {
    int width = image.getWidth();
    return Arrays.stream(image.getRGB(0, 0, width, image.getHeight(), null, 0, width))
        .filter(pixel -> (pixel & 0xffffff) == rgb)
        .count();
  }

  /** The axes' box, found by its top edge, the first long line of ink, and its left one. */
  Rectangle box() {
    for (int y = 0; ; y++) {
      int run = 0;
      for (int x = 0; x < image.getWidth(); x++) {
        if (rgb(x, y) == 0x222222) {
          run++;
        } else if (run > 200) {
          int left = x - run;
          while (rgb(left, y + 10) != 0x222222) {
            left++;
          }
          int bottom = y + 20;
          while (rgb(x - 1, bottom) == 0x222222 && rgb(left, bottom) == 0x222222) {
            bottom++;
          }
          // Ticks may prolong both sides.
          while (rgb(x - 10, bottom - 1) != 0x222222) {
            bottom--;
          }
          return new Rectangle(left, y, x - left, bottom - y);
        } else {
          run = 0;
        }
      }
    }
  }

  /** The colour at shares of the box's width from the left, and of its height from the bottom. */
  int at(double across, double up) {
    Rectangle box = box();
    return rgb((int) (box.x + across * box.width), (int) (box.getMaxY() - up * box.height));
  }
}
