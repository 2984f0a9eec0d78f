package org.whittle.report;

import java.nio.file.Path;
import java.util.Locale;
import org.whittle.core.InvalidInputException;
import org.whittle.io.AtomicFiles;

/**
 * Something that can be drawn. Drawing needs no display: it sets {@code java.awt.headless} to true
 * unless that property is set already. On a machine without fonts, figures have no text.
 */
public interface Figure {
  String title();

  /** The figure as the bytes of a PNG file. */
  byte[] png();

  /** Writes a PNG file, whole or not at all. */
  default void write(Path path) {
    if (!path.toString().toLowerCase(Locale.ROOT).endsWith(".png")) {
      throw new InvalidInputException(
          "A figure cannot be written to " + path + ": it is a PNG image. End the name with .png.");
    }
    byte[] png = png();
    AtomicFiles.write(path, out -> out.write(png));
  }
}
