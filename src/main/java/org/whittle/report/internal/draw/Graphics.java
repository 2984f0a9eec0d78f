package org.whittle.report.internal.draw;

import java.awt.AWTError;
import java.util.function.Supplier;
import org.whittle.core.ComputationException;

/**
 * Starts Java's graphics, which fail with errors where a display or their libraries are missing.
 */
public final class Graphics {
  private Graphics() {}

  /** Runs a drawing, and encodes it. */
  public static byte[] png(Supplier<Canvas> drawing) {
    stayHeadless();
    try {
      return drawing.get().png();
    } catch (LinkageError | InternalError | AWTError e) {
      throw new ComputationException(
          "Java's graphics do not work on this machine, so nothing can be drawn. Use a full JDK,"
              + " with -Djava.awt.headless=true.",
          e);
    }
  }

  public static boolean hasFonts() {
    return Fonts.FOUND;
  }

  /** A DISPLAY that names no running server would otherwise stop all drawing. */
  public static void stayHeadless() {
    System.getProperties().putIfAbsent("java.awt.headless", "true");
  }

  private static final class Fonts {
    static final boolean FOUND = find();

    private static boolean find() {
      stayHeadless();
      try {
        return Canvas.measure("0", 12) > 0;
      } catch (RuntimeException | LinkageError | InternalError e) {
        return false;
      }
    }
  }
}
