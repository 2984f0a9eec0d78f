package org.whittle.io.internal.bytes;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.dataset.chunked.ChunkedDatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.message.FillValueMessage;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;

/** Reads and writes the HDF5 files that hold XDMF's heavy data. */
public final class Hdf5 {
  static {
    // Without a logging provider, jHDF's SLF4J would complain on standard error.
    System.getProperties().putIfAbsent("slf4j.internal.verbosity", "ERROR");
  }

  private Hdf5() {}

  /** Writes arrays of one or two dimensions as datasets at the root. */
  public static void write(Path file, Map<String, Object> datasets) throws IOException {
    try (WritableHdfFile out = HdfFile.write(file)) {
      datasets.forEach(out::putDataset);
    } catch (HdfException e) {
      throw new IOException(e.getCause() == null ? e.getMessage() : e.getCause().getMessage(), e);
    }
  }

  public static boolean isInteger(XmlElement item, Path file, String name) {
    return with(
        item,
        file,
        name,
        dataset -> !List.<Class<?>>of(float.class, double.class).contains(dataset.getJavaType()));
  }

  /**
   * A dataset's values in row-major order. They must be as many as the item promises, if it does.
   */
  public static double[] read(XmlElement item, Path file, String name, long promised) {
    return with(
        item,
        file,
        name,
        dataset -> {
          if (promised >= 0 && dataset.getSize() != promised) {
            throw item.error(
                "%s in %s holds %s values, but %s are promised. Check that the two files belong together.",
                name, file, dataset.getSize(), promised);
          }
          InputFiles.requireRoom((double) dataset.getSize(), name + " in " + file);
          if (dataset.getSize() > 0 && hasGaps(dataset)) {
            throw item.error(
                "%s in %s has storage, contiguous or in chunks, that was never written. Save the file again.",
                name, file);
          }
          Object flat = dataset.getSize() == 0 ? new double[0] : dataset.getDataFlat();
          return flat instanceof double[] doubles
              ? doubles
              : IntStream.range(0, Array.getLength(flat))
                  .mapToDouble(k -> ((Number) Array.get(flat, k)).doubleValue())
                  .toArray();
        });
  }

  /** jHDF reads a missing chunk as zeros, which is right only if that is the fill value. */
  private static boolean hasGaps(Dataset dataset) {
    if (dataset.isEmpty()) {
      return true;
    }
    if (!(dataset instanceof ChunkedDatasetBase chunked)
        || chunked.getHeader().getMessagesOfType(FillValueMessage.class).stream()
            .filter(FillValueMessage::isFillValueDefined)
            .map(FillValueMessage::getFillValue)
            .allMatch(fill -> fill == null || fill.equals(ByteBuffer.allocate(fill.remaining())))) {
      return false;
    }
    try {
      for (long[] start :
          Hdf5Chunks.starts(chunked.getDimensions(), chunked.getChunkDimensions())) {
        chunked.getRawChunkBuffer(Arrays.stream(start).mapToInt(Math::toIntExact).toArray());
      }
      return false;
    } catch (HdfException e) {
      return true;
    }
  }

  private static <T> T with(XmlElement item, Path file, String name, Function<Dataset, T> action) {
    try (HdfFile hdf = new HdfFile(file)) {
      return action.apply(
          Hdf5Chunks.mended(hdf.getHdfBackingStorage(), hdf.getDatasetByPath(name)));
    } catch (InvalidInputException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      // A damaged file surfaces in jHDF as any kind of unchecked failure.
      InvalidInputException refusal =
          item.error(
              "cannot read the numbers %s from %s (%s). If the file is sound, it may use a virtual or external layout, or a rare filter or type: write the numbers into a plain dataset.",
              InputFiles.quote(name),
              file,
              Objects.requireNonNullElse(e.getMessage(), "it is damaged"));
      refusal.addSuppressed(e);
      throw refusal;
    }
  }
}
