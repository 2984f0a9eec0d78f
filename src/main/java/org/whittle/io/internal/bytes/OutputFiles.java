package org.whittle.io.internal.bytes;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;
import org.whittle.io.AtomicFiles;
import org.whittle.io.IoConsumer;

/** What all writers of text share. */
public final class OutputFiles {
  private OutputFiles() {}

  /** Writes UTF-8 atomically, gzipped if the name ends in ".gz". */
  public static void write(Path path, IoConsumer<Writer> content) {
    boolean packed = path.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
    AtomicFiles.write(
        path,
        bytes -> {
          try (Writer out =
              new BufferedWriter(
                  new OutputStreamWriter(
                      packed ? new GZIPOutputStream(bytes) : bytes, StandardCharsets.UTF_8))) {
            content.accept(out);
          }
        });
  }
}
