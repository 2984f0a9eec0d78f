package org.whittle.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import org.whittle.io.internal.bytes.Hdf5;
import org.whittle.io.internal.bytes.HeavyFile;
import org.whittle.io.internal.bytes.Input;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.NumberType;
import org.whittle.io.internal.bytes.XmlElement;

/** The numbers of XDMF's DataItem elements, whether inline, in HDF5 or in a binary file. */
record XdmfItems(Path path) {
  /** The Dimensions attribute; empty if there is none. */
  static int[] dimensions(XmlElement element) {
    String text = element.get("Dimensions").strip();
    String[] words = text.isEmpty() ? new String[0] : text.split("\\s+", -1);
    if (words.length > 10 || !Arrays.stream(words).allMatch(word -> word.matches("\\d{1,9}"))) {
      throw element.error(
          "the Dimensions %s must be a few whole numbers below 1e9.", InputFiles.quote(text));
    }
    return Arrays.stream(words).mapToInt(Integer::parseInt).toArray();
  }

  /** The number of values that the item promises, or -1. */
  static long count(XmlElement item) {
    return (long)
        Arrays.stream(dimensions(item)).asDoubleStream().reduce((a, b) -> a * b).orElse(-1);
  }

  /** DOLFIN leaves out the number type, so then the data's own type counts. */
  boolean isInteger(XmlElement item) {
    String type = item.get("NumberType", "DataType");
    return (type.isEmpty() && format(item).startsWith("HDF"))
        ? Hdf5.isInteger(item, heavyFile(item), dataset(item))
        : type.matches("(?i)u?(int|char|short)");
  }

  double[] read(XmlElement item) throws IOException {
    if (!item.get("ItemType", "Type").matches("(?i)uniform|")) {
      throw item.error(
          "items of type %s are not supported. Save the file again with ParaView.",
          InputFiles.quote(item.get("ItemType", "Type")));
    }
    long count = count(item);
    return switch (format(item)) {
      case "", "XML" -> count < 0 ? item.numbers() : item.requireCount(item.numbers(), count);
      case "HDF", "HDF5" -> Hdf5.read(item, heavyFile(item), dataset(item), count);
      case "BINARY" -> binary(item, count);
      default -> throw item.error("the Format must be XML, HDF or Binary.");
    };
  }

  private double[] binary(XmlElement item, long count) {
    String name = item.get("NumberType", "DataType").toLowerCase(Locale.ROOT);
    String sized =
        name.endsWith("char")
            ? name.replace("char", "int8")
            : (name.isEmpty() ? "float" : name) + 8L * item.count("Precision", 4);
    NumberType type =
        NumberType.named(sized)
            .orElseThrow(() -> item.error("its NumberType and Precision name no type of number."));
    if (!item.get("Compression").matches("(?i)raw|")) {
      throw item.error("compressed binary data is not supported. Save the file with HDF5.");
    }
    Path file = InputFiles.beside(path, item, item.text());
    // Not through InputFiles.read: raw numbers may happen to start like gzip or UTF-16.
    try (InputStream stream = Files.newInputStream(file)) {
      stream.skipNBytes(item.count("Seek", 0));
      Input in = new Input(file.toString(), stream, 1);
      in.useBinary(
          item.get("Endian").equalsIgnoreCase("Big")
              ? ByteOrder.BIG_ENDIAN
              : ByteOrder.LITTLE_ENDIAN);
      return in.values(type, count);
    } catch (IOException e) {
      throw item.error("cannot read %s (%s).", file, e);
    }
  }

  private static String format(XmlElement item) {
    return item.get("Format").toUpperCase(Locale.ROOT);
  }

  private Path heavyFile(XmlElement item) {
    String name = item.text().substring(0, separator(item)).strip();
    // The document's own name may have a leading space or a backslash, which the item loses.
    Path namesake = path.resolveSibling(HeavyFile.namesake(path));
    return HeavyFile.namesake(path).strip().equals(name) && Files.isRegularFile(namesake)
        ? namesake
        : InputFiles.beside(path, item, name);
  }

  private static String dataset(XmlElement item) {
    return item.text().substring(separator(item) + 1).strip();
  }

  /** The colon between file and dataset. Either may have colons of its own. */
  private static int separator(XmlElement item) {
    String text = item.text();
    int colon = text.indexOf(":/", 2) >= 0 ? text.indexOf(":/", 2) : text.lastIndexOf(':');
    if (colon < 0) {
      throw item.error(
          "%s must name a file and a dataset, as in mesh.h5:/geometry.", InputFiles.quote(text));
    }
    return colon;
  }
}
