package org.whittle.io.internal.bytes;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.whittle.core.InvalidInputException;

/** The HDF5 file that goes with an XDMF document. */
public final class HeavyFile {
  /** Readers trim the name, split it at colons and bars, and take a backslash for a slash. */
  private static final Pattern AWKWARD =
      Pattern.compile("^\\p{javaWhitespace}|[:|\\\\\\p{Cc}\\ufffe\\uffff]");

  private static final int SEARCHED_BYTES = 1 << 22;

  private HeavyFile() {}

  /** The document's name with the extension .h5. */
  public static String namesake(Path document) {
    return document.getFileName().toString().replaceFirst("(?i)\\.\\w+(\\.gz)?$", ".h5");
  }

  /** The namesake, with an underscore for each character that readers would mistake. */
  public static Path of(Path document) {
    return document.resolveSibling(plain(namesake(document)));
  }

  public static String plain(String name) {
    return AWKWARD.matcher(name).replaceAll("_");
  }

  /** A file that is there already may be replaced only along with a document that names it. */
  public static void requireReplaceable(Path document) {
    Path heavy = of(document);
    if (Files.isRegularFile(heavy) && !(Files.isRegularFile(document) && names(document, heavy))) {
      throw InvalidInputException.of(
          "Cannot write %s: its numbers go to %s, which exists and is not part of it. Remove that file, or choose another name.",
          document, heavy);
    }
  }

  private static boolean names(Path document, Path heavy) {
    String text =
        InputFiles.read(
            document, in -> new String(in.readNBytes(SEARCHED_BYTES), StandardCharsets.UTF_8));
    String name = Pattern.quote(Xml.escape(heavy.getFileName().toString()));
    return Pattern.compile(">\\s*+(\\./)?" + name + ":").matcher(text).find();
  }
}
