package org.whittle.io.internal;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.zip.InflaterInputStream;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
import org.apache.commons.io.output.ByteArrayOutputStream;
import org.tukaani.xz.BasicArrayCache;
import org.tukaani.xz.SingleXZInputStream;
import org.whittle.core.InvalidInputException;
import org.whittle.io.internal.bytes.Base64Stream;
import org.whittle.io.internal.bytes.Doubles;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.NumberType;
import org.whittle.io.internal.bytes.XmlElement;

/** A VTK XML file's elements, and the numbers of its arrays in any encoding. */
final class VtuArrays {
  private static final byte[] APPENDED = "<AppendedData".getBytes(StandardCharsets.US_ASCII);
  private static final int LZ4_MAX_RATIO = 256;
  private static final int XZ_MAX_KILOBYTES = 100_000;

  final XmlElement root;
  private final Path path;
  private final ByteOrder order;
  private final NumberType headerType;

  /** Where the appended data starts in the file, or -1. */
  private long appendedAt = -1;

  VtuArrays(Path path, InputStream in) throws IOException {
    this.path = path;
    root = XmlElement.parse(path.toString(), new BufferedInputStream(markup(in)), "VTKFile");
    order =
        root.get("byte_order").equalsIgnoreCase("BigEndian")
            ? ByteOrder.BIG_ENDIAN
            : ByteOrder.LITTLE_ENDIAN;
    headerType = root.get("header_type").endsWith("64") ? NumberType.UINT64 : NumberType.UINT32;
  }

  /** The values of an array that must have this many. */
  double[] read(XmlElement array, long count) throws IOException {
    String format = array.get("format").toLowerCase(Locale.ROOT);
    if (count == 0) {
      return new double[0];
    } else if (format.equals("ascii")) {
      return array.requireCount(array.numbers(), count);
    } else if (format.equals("binary")) {
      return decode(array, new Base64Stream(array.bytes()), count);
    } else if (!format.equals("appended") || appendedAt < 0) {
      throw array.error(
          "its format must be ascii or binary, or appended in a file that has <AppendedData>.");
    }
    return InputFiles.read(
        path,
        in -> {
          in.skipNBytes(appendedAt + array.whole("offset", 0, Long.MAX_VALUE / 2));
          return decode(
              array,
              root.one("AppendedData").get("encoding").equalsIgnoreCase("raw")
                  ? in
                  : new Base64Stream(in),
              count);
        });
  }

  /** The file up to its appended data, which need not be XML, and then closing tags. */
  private InputStream markup(InputStream in) throws IOException {
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    byte[] buffer = new byte[1 << 13];
    int matched = 0;
    boolean opened = false;
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      for (int k = 0; k < count; k++) {
        if (matched < APPENDED.length) {
          matched = buffer[k] == APPENDED[matched] ? matched + 1 : buffer[k] == '<' ? 1 : 0;
        } else if (opened && buffer[k] == '_') {
          head.write(buffer, 0, k);
          appendedAt = head.size() + 1L;
          return new SequenceInputStream(
              head.toInputStream(),
              new ByteArrayInputStream(
                  "</AppendedData></VTKFile>".getBytes(StandardCharsets.US_ASCII)));
        } else {
          opened |= buffer[k] == '>';
        }
      }
      if (head.size() > Input.MAX_COUNT - count) {
        throw new InvalidInputException(
            path + " is past the limit of 2 GB of XML. Save it with appended data, or as XDMF.");
      }
      head.write(buffer, 0, count);
    }
    return head.toInputStream();
  }

  private double[] decode(XmlElement array, InputStream in, long count) {
    NumberType type =
        NumberType.named(array.get("type"))
            .orElseThrow(
                () ->
                    array.error(
                        "%s is not a type of number.", InputFiles.quote(array.get("type"))));
    double size = (double) count * type.bytes;
    if (size > Input.MAX_COUNT) {
      throw array.error(
          "%s values are past the limit of 2 GB for an array. Check the counts, or save the file in pieces.",
          count);
    }
    InputFiles.requireRoom((double) count, path + ", line " + array.line + ": an array");
    try {
      byte[] bytes =
          root.get("compressor").isEmpty()
              ? exactly(in, requireSize(array, header(in), size))
              : unpack(array, in, size);
      ByteBuffer buffer = ByteBuffer.wrap(bytes).order(order);
      double[] values = new double[(int) count];
      Arrays.setAll(values, k -> type.get(buffer, k * type.bytes));
      return values;
    } catch (IOException | LZ4Exception e) {
      throw array.error(
          "its data is cut short or damaged%s. Copy or save the file again.",
          e.getMessage() == null ? "" : " (" + e.getMessage() + ")");
    }
  }

  /** The header has the number of blocks, their size, the last one's size, and the packed sizes. */
  private byte[] unpack(XmlElement array, InputStream in, double size) throws IOException {
    double blocks = header(in);
    double full = header(in);
    double partial = header(in);
    double last = partial == 0 ? full : partial;
    requireSize(
        array, blocks == 0 || (blocks > 1 && full == 0) ? 0 : (blocks - 1) * full + last, size);
    Doubles packed = new Doubles();
    while (packed.size() < blocks) {
      packed.add(header(in));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int b = 0; b < packed.size(); b++) {
      out.write(
          unpackBlock(
              exactly(in, (int) packed.get(b)), (int) (b == packed.size() - 1 ? last : full)));
    }
    return out.toByteArray();
  }

  private byte[] unpackBlock(byte[] packed, int size) throws IOException {
    InputStream bytes = new ByteArrayInputStream(packed);
    try (InputStream in =
        switch (root.get("compressor")) {
          case "vtkZLibDataCompressor" -> new InflaterInputStream(bytes);
          case "vtkLZMADataCompressor" ->
              new SingleXZInputStream(bytes, XZ_MAX_KILOBYTES, BasicArrayCache.getInstance());
          case "vtkLZ4DataCompressor" ->
              new ByteArrayInputStream(
                  LZ4Factory.safeInstance()
                      .safeDecompressor()
                      .decompress(
                          packed, (int) Math.min(size, (long) LZ4_MAX_RATIO * packed.length)));
          default ->
              throw root.error(
                  "the compressor %s is not one of VTK's ZLib, LZ4 and LZMA.",
                  InputFiles.quote(root.get("compressor")));
        }) {
      byte[] block = exactly(in, size);
      // Reading on to the end also tests the checksum.
      if (in.read() >= 0) {
        throw new IOException("a block is longer than promised");
      }
      return block;
    }
  }

  private static int requireSize(XmlElement array, double stated, double size) {
    if (stated != size) {
      throw array.error(
          "its data has %s bytes, but the counts call for %s. Save the file again.", stated, size);
    }
    return (int) size;
  }

  private double header(InputStream in) throws IOException {
    return headerType.get(ByteBuffer.wrap(exactly(in, headerType.bytes)).order(order), 0);
  }

  private static byte[] exactly(InputStream in, int count) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw new EOFException();
    }
    return bytes;
  }
}
