package org.whittle.report.internal.draw;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.font.FontRenderContext;
import java.awt.geom.AffineTransform;
import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.awt.image.DataBufferInt;
import org.whittle.core.Notices;

/** A white sheet, measured in points of {@link #SCALE} pixels, with y downwards. */
public final class Canvas {
  static final int SCALE = 2;
  public static final Color INK = new Color(0x222222);
  public static final Color GREY = new Color(0x777777);
  static final Color FAINT = new Color(0xe4e4e4);

  /** In a text, what follows this character is an exponent. */
  public static final char RAISE = '\u0001';

  private static final double EXPONENT_SIZE = 0.75;
  private static final FontRenderContext METRICS = new FontRenderContext(null, true, true);

  private final BufferedImage image;
  private final Graphics2D graphics;

  Canvas(int width, int height) {
    image = new BufferedImage(width * SCALE, height * SCALE, BufferedImage.TYPE_INT_RGB);
    graphics = image.createGraphics();
    graphics.setColor(Color.WHITE);
    graphics.fillRect(0, 0, image.getWidth(), image.getHeight());
    graphics.scale(SCALE, SCALE);
    graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    graphics.setRenderingHint(
        RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
  }

  byte[] png() {
    if (!Graphics.hasFonts()) {
      Notices.say(
          "Java finds no fonts on this machine, so figures have no text. Install fontconfig and"
              + " a font, such as Debian's fonts-dejavu-core.");
    }
    return Png.encode(
        ((DataBufferInt) image.getRaster().getDataBuffer()).getData(), image.getWidth());
  }

  public static Canvas sideBySide(Canvas left, Canvas right) {
    int width = left.image.getWidth() / SCALE;
    Canvas both =
        new Canvas(
            width + right.image.getWidth() / SCALE,
            Math.max(left.image.getHeight(), right.image.getHeight()) / SCALE);
    both.paste(left.image, 0, 0);
    both.paste(right.image, width, 0);
    return both;
  }

  Graphics2D graphics() {
    return graphics;
  }

  /** Copies ARGB pixels, given row by row, into a rectangle. */
  void paste(int[] pixels, Rectangle2D place) {
    int width = (int) (place.getWidth() * SCALE);
    var patch = new BufferedImage(width, pixels.length / width, BufferedImage.TYPE_INT_ARGB);
    patch.getRaster().setDataElements(0, 0, width, patch.getHeight(), pixels);
    paste(patch, (int) place.getX(), (int) place.getY());
  }

  private void paste(BufferedImage patch, int x, int y) {
    graphics.drawImage(patch, x, y, patch.getWidth() / SCALE, patch.getHeight() / SCALE, null);
  }

  void fill(Shape shape, Color colour) {
    graphics.setColor(colour);
    graphics.fill(shape);
  }

  void stroke(Shape shape, Color colour, double width) {
    graphics.setColor(colour);
    graphics.setStroke(
        new BasicStroke((float) width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND));
    graphics.draw(shape);
  }

  void line(double x0, double y0, double x1, double y1, Color colour) {
    stroke(new Line2D.Double(x0, y0, x1, y1), colour, 1);
  }

  /** Text whose middle is at height y; the share {@code anchor} of its width lies left of x. */
  void text(String text, double size, double x, double y, double anchor) {
    if (!Graphics.hasFonts()) {
      return;
    }
    double left = x - anchor * width(text, size);
    int raise = text.indexOf(RAISE);
    String base = raise < 0 ? text : text.substring(0, raise);
    graphics.setColor(INK);
    graphics.setFont(font(size));
    graphics.drawString(base, (float) left, (float) (y + 0.36 * size));
    if (raise >= 0) {
      text(
          text.substring(raise + 1),
          EXPONENT_SIZE * size,
          left + width(base, size),
          y - 0.33 * size,
          0);
    }
  }

  /** Centred text, made smaller if it is wider than the room. */
  void fitted(String text, double size, double x, double y, double room) {
    text(text, size * Math.min(1, room / Math.max(1, width(text, size))), x, y, 0.5);
  }

  /** As {@link #fitted}, reading upwards. */
  void upright(String text, double size, double x, double y, double room) {
    AffineTransform before = graphics.getTransform();
    graphics.rotate(-Math.PI / 2, x, y);
    fitted(text, size, x, y, room);
    graphics.setTransform(before);
  }

  static double width(String text, double size) {
    int raise = text.indexOf(RAISE);
    if (raise >= 0) {
      return width(text.substring(0, raise), size)
          + width(text.substring(raise + 1), EXPONENT_SIZE * size);
    }
    return Graphics.hasFonts() ? measure(text, size) : 0;
  }

  private static Font font(double size) {
    return new Font(Font.SANS_SERIF, Font.PLAIN, 1).deriveFont((float) size);
  }

  static double measure(String text, double size) {
    return font(size).getStringBounds(text, METRICS).getWidth();
  }
}
