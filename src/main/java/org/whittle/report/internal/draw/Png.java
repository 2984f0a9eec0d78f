package org.whittle.report.internal.draw;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;

/**
 * Encodes RGB pixels as PNG, each row as its difference from the row above. ImageIO's writer takes
 * longer than all the drawing; this one is faster, for somewhat larger files.
 */
final class Png {
  private static final byte[] SIGNATURE = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
  private static final byte BIT_DEPTH = 8;
  private static final byte TRUE_COLOUR = 2;
  private static final byte FILTER_UP = 2;

  private Png() {}

  static byte[] encode(int[] pixels, int width) {
    int height = pixels.length / width;
    var file = new ByteArrayOutputStream();
    file.writeBytes(SIGNATURE);
    chunk(
        file,
        "IHDR",
        ByteBuffer.allocate(13)
            .putInt(width)
            .putInt(height)
            .put(BIT_DEPTH)
            .put(TRUE_COLOUR)
            .array());
    chunk(file, "IDAT", compress(pixels, width));
    chunk(file, "IEND", new byte[0]);
    return file.toByteArray();
  }

  private static byte[] compress(int[] pixels, int width) {
    var data = new ByteArrayOutputStream();
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try (var out = new DeflaterOutputStream(data, deflater, 1 << 14)) {
      for (int first = 0; first < pixels.length; first += width) {
        out.write(filter(pixels, first, width));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      deflater.end();
    }
    return data.toByteArray();
  }

  private static byte[] filter(int[] pixels, int first, int width) {
    byte[] row = new byte[1 + 3 * width];
    row[0] = FILTER_UP;
    for (int x = 0; x < width; x++) {
      int here = pixels[first + x];
      int above = first == 0 ? 0 : pixels[first + x - width];
      if (here != above) {
        row[3 * x + 1] = (byte) ((here >> 16) - (above >> 16));
        row[3 * x + 2] = (byte) ((here >> 8) - (above >> 8));
        row[3 * x + 3] = (byte) (here - above);
      }
    }
    return row;
  }

  private static void chunk(ByteArrayOutputStream file, String type, byte[] data) {
    ByteBuffer chunk = ByteBuffer.allocate(data.length + 12);
    chunk.putInt(data.length).put(type.getBytes(StandardCharsets.US_ASCII)).put(data);
    CRC32 check = new CRC32();
    check.update(chunk.array(), 4, data.length + 4);
    file.writeBytes(chunk.putInt((int) check.getValue()).array());
  }
}
