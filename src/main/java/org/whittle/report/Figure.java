package org.whittle.report;

import java.nio.file.Path;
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
    byte[] png = png();
    AtomicFiles.write(path, out -> out.write(png));
  }
}
