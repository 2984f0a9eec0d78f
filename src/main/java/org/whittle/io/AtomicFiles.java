package org.whittle.io;

import java.io.BufferedOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.whittle.io.internal.bytes.Replacement;

/** Writes files whole or not at all. */
public final class AtomicFiles {
  private AtomicFiles() {}

  /**
   * Writes to a temporary file beside the target, forces it to disk and moves it into place.
   * Missing folders are made. If anything fails, an earlier file at the path stays as it was.
   */
  public static void write(Path path, IoConsumer<OutputStream> content) {
    Replacement.of(
        path,
        file -> {
          try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
            content.accept(out);
          }
        });
  }
}
