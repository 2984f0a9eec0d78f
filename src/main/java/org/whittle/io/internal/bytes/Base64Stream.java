package org.whittle.io.internal.bytes;

import java.io.IOException;
import java.io.InputStream;

/**
 * Decodes base64 that may be padded in the middle, as VTK's is: it encodes a header and its data
 * apart. The decoders of the JDK and Commons Codec stop at the first padding.
 */
public final class Base64Stream extends InputStream {
  private static final byte[] DIGITS = digits();

  private final InputStream in;
  private final byte[] buffer = new byte[1 << 13];
  private int position;
  private int end;
  private int bits;
  private int bitCount;

  public Base64Stream(InputStream in) {
    this.in = in;
  }

  @Override
  public int read() throws IOException {
    while (bitCount < 8) {
      if (position == end) {
        position = 0;
        end = in.readNBytes(buffer, 0, buffer.length);
      }
      int c = end == 0 ? '<' : buffer[position] & 0xff;
      if (DIGITS[c] >= 0) {
        bits = bits << 6 | DIGITS[c];
        bitCount += 6;
      } else if (c == '=') {
        bitCount = 0;
      } else if (c > ' ') {
        return -1;
      }
      position++;
    }
    bitCount -= 8;
    return bits >> bitCount & 0xff;
  }

  @Override
  public int read(byte[] bytes, int from, int length) throws IOException {
    for (int k = 0; k < length; k++) {
      int b = read();
      if (b < 0) {
        return k == 0 ? -1 : k;
      }
      bytes[from + k] = (byte) b;
    }
    return length;
  }

  private static byte[] digits() {
    byte[] digits = new byte[256];
    for (int c = 0; c < digits.length; c++) {
      digits[c] =
          (byte) "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/".indexOf(c);
    }
    return digits;
  }
}
