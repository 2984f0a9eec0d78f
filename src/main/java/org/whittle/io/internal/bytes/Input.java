package org.whittle.io.internal.bytes;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import org.whittle.core.InvalidInputException;

/** A cursor over a file that mixes words, lines and binary numbers, and knows where it is. */
public final class Input {
  /** The most items that a file may announce: Java's largest array. */
  public static final int MAX_COUNT = Integer.MAX_VALUE - 8;

  public static final String NOT_WHOLE = "%s is %s, but it must be a whole number from %s to %s.";

  private static final int MAX_TEXT = 1 << 16;

  private final String file;
  private final InputStream in;
  private final byte[] buffer = new byte[1 << 13];
  private final ByteBuffer view = ByteBuffer.wrap(buffer);
  private byte[] text = new byte[64];
  private int length;
  private int position;
  private int end;
  private long consumed;
  private int line;
  private boolean binary;
  private String section = "";

  public Input(String file, InputStream in, int firstLine) {
    this.file = file;
    this.in = in;
    this.line = firstLine;
  }

  /** From here on {@link #value} reads binary numbers, and places are byte offsets. */
  public void useBinary(ByteOrder order) {
    binary = true;
    view.order(order);
  }

  public boolean isBinary() {
    return binary;
  }

  /** Names what is being read, for the message if the file ends in it. */
  public void enter(String name) {
    section = name;
  }

  /** The current line, or 0 in a binary file. */
  public int lineNumber() {
    return binary ? 0 : line;
  }

  public InvalidInputException error(String cause, Object... values) {
    return InputFiles.fault(
        file + (binary ? ", byte " + (consumed + position) : ", line " + line), cause, values);
  }

  /** The next byte that is not white space, which stays unread, or -1 at the end. */
  public int peek() throws IOException {
    while (has(1) && isSpace(buffer[position])) {
      next();
    }
    return has(1) ? buffer[position] & 0xff : -1;
  }

  public boolean hasMore() throws IOException {
    return peek() >= 0;
  }

  /** Whether these letters come next, in any case, after any white space. Nothing is read. */
  public boolean isAt(String word) throws IOException {
    for (int k = 0; has(k + word.length()) && k < 256; k++) {
      if (!isSpace(buffer[position + k])) {
        return new String(buffer, position + k, word.length(), StandardCharsets.ISO_8859_1)
            .equalsIgnoreCase(word);
      }
    }
    return false;
  }

  public String word() throws IOException {
    token();
    return InputFiles.decode(text, length);
  }

  public void expect(String word) throws IOException {
    String found = word();
    if (!found.equalsIgnoreCase(word)) {
      throw error(
          "expected %s, but found %s. The counts before it may be wrong.",
          word, InputFiles.quote(found));
    }
  }

  /** The rest of the line, trimmed. The cursor stops before the line's end. */
  public String restOfLine() throws IOException {
    length = 0;
    while (has(1) && buffer[position] != '\n' && buffer[position] != '\r') {
      keep(buffer[position++]);
    }
    return InputFiles.decode(text, length).strip();
  }

  /** Moves to the start of the next line. */
  public void skipLine() throws IOException {
    int from = line;
    while (line == from && has(1)) {
      next();
    }
  }

  /** As {@link #skipLine}, but the file must not have ended. */
  public void requireLine() throws IOException {
    require(1);
    skipLine();
  }

  /** In a text file, refuses anything more on this line. */
  public void endLine() throws IOException {
    if (!binary && has(1) && buffer[position] != '\n') {
      String rest = restOfLine();
      if (!rest.isEmpty()) {
        throw error(
            "the line should end before %s. It, or the line before it, has the wrong number of values.",
            InputFiles.quote(rest));
      }
    }
  }

  /** Moves past the next occurrence of a marker whose first character does not recur in it. */
  public void skipPast(String marker) throws IOException {
    byte[] wanted = marker.getBytes(StandardCharsets.UTF_8);
    for (int matched = 0; matched < wanted.length; ) {
      require(1);
      byte b = next();
      matched = b == wanted[matched] ? matched + 1 : b == wanted[0] ? 1 : 0;
    }
  }

  /** A number written as text. Fortran's exponent letter, NaN and infinities are understood. */
  public double number() throws IOException {
    token();
    long whole = 0;
    int digits = 0;
    while (digits < length && digits < 15 && text[digits] >= '0' && text[digits] <= '9') {
      whole = 10 * whole + (text[digits++] - '0');
    }
    if (digits == length) {
      return (double) whole;
    }
    String word = new String(text, 0, length, StandardCharsets.ISO_8859_1);
    try {
      return parse(word);
    } catch (NumberFormatException e) {
      throw error(
          "expected a number%s, but found %s.%s",
          within(),
          InputFiles.quote(word),
          word.matches("-?\\d+,\\d.*") ? " Write decimals with a point." : "");
    }
  }

  public static double parse(String word) {
    char last = word.isEmpty() ? ' ' : word.charAt(word.length() - 1);
    if ((last >= '0' && last <= '9') || last == '.') {
      return Double.parseDouble(word.replace('D', 'e').replace('d', 'e'));
    }
    return switch (word.toLowerCase(Locale.ROOT)) {
      case "nan", "-nan" -> Double.NaN;
      case "inf", "+inf", "infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> throw new NumberFormatException(word);
    };
  }

  /** A number as text, or of this type in a binary file. */
  public double value(NumberType type) throws IOException {
    if (!binary) {
      return number();
    }
    require(type.bytes);
    position += type.bytes;
    return type.get(view, position - type.bytes);
  }

  public double[] values(NumberType type, long count) throws IOException {
    Doubles values = new Doubles();
    for (long k = 0; k < count; k++) {
      values.add(value(type));
    }
    return values.toArray();
  }

  public void skip(NumberType type, long count) throws IOException {
    for (long k = 0; k < count; k++) {
      value(type);
    }
  }

  /** Checks a number just read, which the message calls {@code what}. */
  public long whole(double value, String what, long lowest, long highest) {
    if (!(value >= (double) lowest && value <= (double) highest && value == Math.rint(value))) {
      throw error(NOT_WHOLE, what, value, lowest, highest);
    }
    return (long) value;
  }

  public int count(double value, String what) {
    return (int) whole(value, what, 0, MAX_COUNT);
  }

  private void token() throws IOException {
    if (!hasMore()) {
      throw ended();
    }
    length = 0;
    while (has(1) && !isSpace(buffer[position])) {
      keep(buffer[position++]);
    }
  }

  private void keep(byte b) {
    if (length == text.length) {
      if (length == MAX_TEXT) {
        throw error(
            "a word or line is past the limit of %s bytes. Check the file's format.", MAX_TEXT);
      }
      text = Arrays.copyOf(text, 2 * length);
    }
    text[length++] = b;
  }

  private byte next() throws IOException {
    byte b = buffer[position++];
    if (b == '\n' || (b == '\r' && !(has(1) && buffer[position] == '\n'))) {
      line++;
    }
    return b;
  }

  private void require(int count) throws IOException {
    if (!has(count)) {
      throw ended();
    }
  }

  private boolean has(int count) throws IOException {
    if (end - position < count) {
      System.arraycopy(buffer, position, buffer, 0, end - position);
      consumed += position;
      end -= position;
      position = 0;
      end += in.readNBytes(buffer, end, buffer.length - end);
    }
    return end - position >= count;
  }

  private InvalidInputException ended() {
    return error(
        "the file ends%s. It is cut short, or promises more than it holds. Copy or save it again.",
        within());
  }

  private String within() {
    return section.isEmpty() ? "" : " in " + section;
  }

  /** Control-Z, which ends some DOS files, counts as white space. */
  private static boolean isSpace(byte b) {
    return b == ' ' || (b >= '\t' && b <= '\r') || b == 0x1a;
  }
}
