package org.whittle.io.internal;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;

/** Reads and writes the HDF5 files that hold XDMF's heavy data. */
final class Hdf5 {
  static {
    // Without a logging provider, jHDF's SLF4J would complain on standard error.
    System.getProperties().putIfAbsent("slf4j.internal.verbosity", "ERROR");
  }

  private Hdf5() {}

  /** Writes arrays of one or two dimensions as datasets at the root. */
  static void write(Path file, Map<String, Object> datasets) throws IOException {
    try (WritableHdfFile out = HdfFile.write(file)) {
      datasets.forEach(out::putDataset);
    } catch (HdfException e) {
      throw new IOException(e.getCause() == null ? e.getMessage() : e.getCause().getMessage(), e);
    }
  }

  static boolean isInteger(XmlElement item, Path file, String name) {
    return with(
        item,
        file,
        name,
        dataset -> !List.<Class<?>>of(float.class, double.class).contains(dataset.getJavaType()));
  }

  /**
   * A dataset's values in row-major order. They must be as many as the item promises, if it does.
   */
  static double[] read(XmlElement item, Path file, String name, long promised) {
    return with(
        item,
        file,
        name,
        dataset -> {
          if (promised >= 0 && dataset.getSize() != promised) {
            throw item.error(
                name
                    + " in "
                    + file
                    + " holds "
                    + dataset.getSize()
                    + " values, but "
                    + promised
                    + " are promised. Check that the two files belong together.");
          }
          InputFiles.requireRoom((double) dataset.getSize(), name + " in " + file);
          Object flat = dataset.getSize() == 0 ? new double[0] : dataset.getDataFlat();
          return flat instanceof double[] doubles
              ? doubles
              : IntStream.range(0, Array.getLength(flat))
                  .mapToDouble(k -> ((Number) Array.get(flat, k)).doubleValue())
                  .toArray();
        });
  }

  private static <T> T with(XmlElement item, Path file, String name, Function<Dataset, T> action) {
    try (HdfFile hdf = new HdfFile(file)) {
      return action.apply(hdf.getDatasetByPath(name));
    } catch (InvalidInputException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      // A damaged file surfaces in jHDF as any kind of unchecked failure.
      InvalidInputException refusal =
          item.error(
              "cannot read the numbers "
                  + InputFiles.quote(name)
                  + " from "
                  + file
                  + " ("
                  + Objects.requireNonNullElse(e.getMessage(), "it is damaged")
                  + ").");
      refusal.addSuppressed(e);
      throw refusal;
    }
  }
}
