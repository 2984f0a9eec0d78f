package org.whittle.io.internal.bytes;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Notices;

/** The one place that opens files: it unpacks gzip, undoes UTF-16 and words the failures. */
public final class InputFiles {
  /** A gzip stream may unpack to this many bytes, plus {@link #GZIP_RATIO} for each byte read. */
  private static final long GZIP_ALLOWANCE = 32_000_000;

  private static final int GZIP_RATIO = 200;

  private InputFiles() {}

  /** Applies the reader to the file's bytes. Text in UTF-16 or UTF-32 arrives as UTF-8. */
  public static <T> T read(Path path, IOFunction<InputStream, T> reader) {
    if (Files.isDirectory(path)) {
      throw new InvalidInputException(path + " is a folder. Name a file in it.");
    }
    try (InputStream file = Files.newInputStream(path);
        InputStream in = withoutMark(unpacked(path, file))) {
      return reader.apply(in);
    } catch (NoSuchFileException e) {
      throw new InvalidInputException(path + " does not exist. Check the name and the folder.", e);
    } catch (AccessDeniedException e) {
      throw new InvalidInputException("Cannot read " + path + ": permission is denied.", e);
    } catch (EOFException e) {
      throw new InvalidInputException(path + " ends too early. Copy or save it again.", e);
    } catch (IOException | UncheckedIOException e) {
      throw new InvalidInputException("Cannot read " + path + ": " + e.getMessage() + ".", e);
    } catch (OutOfMemoryError e) {
      // A stream's size is not known beforehand, and all that the reader held is garbage by now.
      throw new InvalidInputException(
          "%s holds more than fits in the Java heap of %s. Raise the limit with -Xmx (in WHITTLE_OPTS for the whittle command)."
              .formatted(path, Memory.describe((double) Memory.limit())),
          e);
    }
  }

  /** The whole of a text file. */
  public static String text(Path path) {
    byte[] bytes = read(path, InputStream::readAllBytes);
    return decode(bytes, bytes.length);
  }

  /** The lower-case extension with its dot, not counting a final ".gz"; empty if there is none. */
  public static String extension(String name) {
    String lower = name.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    return lower.substring(lower.contains(".") ? lower.lastIndexOf('.') : lower.length());
  }

  /** Decodes UTF-8, or Windows-1252 if the bytes are not UTF-8. */
  public static String decode(byte[] bytes, int length) {
    try {
      return StandardCharsets.UTF_8
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes, 0, length))
          .toString();
    } catch (CharacterCodingException e) {
      return new String(bytes, 0, length, Charset.forName("windows-1252"));
    }
  }

  /** Text from a file, made short and printable for a message. */
  public static String quote(String text) {
    String shown = text.length() > 40 ? text.substring(0, 40) + "..." : text;
    return "\"" + shown.replaceAll("\\p{Cc}", "?") + "\"";
  }

  /** A fault at a place in a file. Each %s in the cause stands for one of the values. */
  public static InvalidInputException fault(
      String place, String cause, @Nullable Object... values) {
    return InvalidInputException.of(place.replace("%", "%%") + ": " + cause, values);
  }

  /** Refuses an array of this many doubles if Java or the heap cannot hold it. */
  public static void requireRoom(double count, String what) {
    if (count > Input.MAX_COUNT) {
      throw InvalidInputException.of(
          "%s has %s numbers, past the limit of %s.", what, count, Input.MAX_COUNT);
    }
    Memory.require(8 * count, what);
  }

  /**
   * The file that an element of a document names. It must be in the document's folder or below, so
   * that a document cannot read its user's other files. A name that leads elsewhere, as after the
   * files were moved, stands for the file of that name beside the document.
   */
  public static Path beside(Path document, XmlElement element, String name) {
    Path given = path(name.replace('\\', '/')).normalize();
    Path file = document.resolveSibling(given);
    Path folder = document.toAbsolutePath().normalize().resolveSibling("");
    if (file.toAbsolutePath().normalize().startsWith(folder) && Files.isRegularFile(file)) {
      return file;
    }
    Path moved = document.resolveSibling(Objects.requireNonNullElse(given.getFileName(), given));
    if (!Files.isRegularFile(moved)) {
      throw element.error(
          "it needs the file %s, which is not in this file's folder or below. Put it there.",
          quote(name));
    }
    Notices.say(document + " names " + quote(name) + ", and " + moved + " is read for it.");
    return moved;
  }

  public static Path path(String name) {
    try {
      return Path.of(name);
    } catch (InvalidPathException e) {
      throw new InvalidInputException(
          quote(name) + " is not a path here: " + e.getReason() + ".", e);
    }
  }

  /** The next bytes, which stay in the stream. It must support marks. */
  static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] head = in.readNBytes(count);
    in.reset();
    return head;
  }

  private static InputStream unpacked(Path path, InputStream file) throws IOException {
    InputStream in =
        new BufferedInputStream(
            new ProxyInputStream(file) {
              @Override
              public int available() {
                // A channel's own answer seeks, which fails on pipes. Gzip takes 0 for the last
                // member.
                return 1;
              }
            });
    if (!Arrays.equals(peek(in, 2), new byte[] {0x1f, (byte) 0x8b})) {
      return in;
    }
    BoundedInputStream packed = BoundedInputStream.builder().setInputStream(in).get();
    return new BufferedInputStream(
        new ProxyInputStream(new GZIPInputStream(packed, 1 << 13)) {
          private long total;

          @Override
          protected void afterRead(int count) {
            total += Math.max(count, 0);
            if (total > GZIP_ALLOWANCE + GZIP_RATIO * packed.getCount()) {
              throw InvalidInputException.of(
                  "%s unpacks to more than %s times its size, which is past the limit. If it is sound, unpack it first.",
                  path, GZIP_RATIO);
            }
          }
        });
  }

  private static InputStream withoutMark(InputStream bytes) throws IOException {
    byte[] head = peek(bytes, 4);
    BOMInputStream in =
        BOMInputStream.builder()
            .setInputStream(bytes)
            .setByteOrderMarks(
                ByteOrderMark.UTF_8,
                ByteOrderMark.UTF_16LE,
                ByteOrderMark.UTF_16BE,
                ByteOrderMark.UTF_32LE,
                ByteOrderMark.UTF_32BE)
            .get();
    String charset = in.hasBOM() ? in.getBOMCharsetName() : unmarkedCharset(head);
    return new BufferedInputStream(
        charset.equals("UTF-8")
            ? in
            : ReaderInputStream.builder()
                .setReader(new InputStreamReader(in, charset))
                .setCharset(StandardCharsets.UTF_8)
                .get());
  }

  /** Latin text in UTF-16 shows itself by its zero bytes. */
  private static String unmarkedCharset(byte[] head) {
    if (head.length == 4
        && (head[0] == 0) != (head[1] == 0)
        && (head[0] == 0) == (head[2] == 0)
        && (head[1] == 0) == (head[3] == 0)) {
      return head[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    }
    return "UTF-8";
  }
}
