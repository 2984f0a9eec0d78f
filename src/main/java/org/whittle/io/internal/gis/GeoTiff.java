package org.whittle.io.internal.gis;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import mil.nga.tiff.FieldTagType;
import mil.nga.tiff.FieldType;
import mil.nga.tiff.FileDirectory;
import mil.nga.tiff.FileDirectoryEntry;
import mil.nga.tiff.Rasters;
import mil.nga.tiff.TIFFImage;
import mil.nga.tiff.TiffReader;
import mil.nga.tiff.TiffWriter;
import mil.nga.tiff.util.TiffConstants;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.io.AtomicFiles;

/** GeoTIFF files of one band, with GDAL's tags for missing and packed values. */
public final class GeoTiff {
  private static final int MODEL_TYPE = 1024;
  private static final int RASTER_TYPE = 1025;
  private static final int GEOGRAPHIC_SYSTEM = 2048;
  private static final int PROJECTED_SYSTEM = 3072;
  private static final int PROJECTED_CITATION = 3073;
  private static final int PIXEL_IS_AREA = 1;
  private static final int PIXEL_IS_POINT = 2;

  private GeoTiff() {}

  public static void write(Path path, Grid.Filled raster, CoordinateSystem system) {
    Grid grid = raster.grid();
    double noData = raster.noData();
    Rasters pixels = new Rasters(grid.columns(), grid.rows(), 1, FieldType.DOUBLE);
    for (int cell = 0; cell < grid.size(); cell++) {
      double value = raster.values()[cell];
      pixels.setFirstPixelSample(
          cell % grid.columns(), cell / grid.columns(), Double.isFinite(value) ? value : noData);
    }
    FileDirectory image = new FileDirectory(pixels);
    image.setImageWidthAsLong(grid.columns());
    image.setImageHeightAsLong(grid.rows());
    image.setBitsPerSample(Double.SIZE);
    image.setSampleFormat(TiffConstants.SAMPLE_FORMAT_FLOAT);
    image.setSamplesPerPixel(1);
    image.setCompression(TiffConstants.COMPRESSION_DEFLATE);
    image.setPhotometricInterpretation(TiffConstants.PHOTOMETRIC_INTERPRETATION_BLACK_IS_ZERO);
    image.setPlanarConfiguration(TiffConstants.PLANAR_CONFIGURATION_CHUNKY);
    image.setRowsPerStrip(Math.max(1, Math.min(grid.rows(), 8192 / grid.columns())));
    image.setModelPixelScale(List.of(grid.width(), grid.height(), 0.0));
    image.setModelTiepoint(List.of(0.0, 0.0, 0.0, grid.west(), grid.north(), 0.0));
    image.setStringEntryValue(FieldTagType.GDAL_NODATA, Numbers.format(noData, 17));
    name(system, grid, image);
    AtomicFiles.write(path, out -> out.write(TiffWriter.writeTiffToBytes(new TIFFImage(image))));
  }

  /**
   * A key is its number, the tag that holds its value or 0, a count, and the value or an offset.
   */
  private static void name(CoordinateSystem system, Grid grid, FileDirectory image) {
    if (system.equals(CoordinateSystem.NONE)) {
      return;
    }
    boolean geographic = system.isGeographic(grid);
    int model = system.code() == 0 ? CoordinateSystem.USER_DEFINED : geographic ? 2 : 1;
    List<Integer> keys =
        new ArrayList<>(
            List.of(1, 1, 0, 3, MODEL_TYPE, 0, 1, model, RASTER_TYPE, 0, 1, PIXEL_IS_AREA));
    if (system.code() == 0) {
      String text = "ESRI PE String = " + system.wkt().replaceAll("[^ -{]", "_") + "|";
      image.setStringEntryValue(FieldTagType.GeoAsciiParams, text);
      keys.addAll(
          List.of(PROJECTED_CITATION, FieldTagType.GeoAsciiParams.getId(), text.length(), 0));
    } else {
      keys.addAll(List.of(geographic ? GEOGRAPHIC_SYSTEM : PROJECTED_SYSTEM, 0, 1, system.code()));
    }
    image.setUnsignedIntegerListEntryValue(FieldTagType.GeoKeyDirectory, keys);
  }

  public static boolean begins(byte[] bytes) {
    return bytes.length > 4
        && new String(bytes, 0, 4, StandardCharsets.ISO_8859_1).matches("II[*+]\0|MM\0[*+]");
  }

  public static Grid.Filled read(Path path, byte[] bytes) {
    try {
      FileDirectory image = TiffReader.readTiff(bytes, /* cache= */ false).getFileDirectory();
      double[] place = placement(path, image);
      Grid grid =
          new Grid(
              place[3],
              place[5] < 0 ? place[7] : place[7] + place[5] * image.getImageHeight().intValue(),
              place[0],
              Math.abs(place[5]),
              image.getImageWidth().intValue(),
              image.getImageHeight().intValue());
      if (image.getSamplesPerPixel() > 1) {
        Notices.say(
            "%s has %s bands, of which the first is read.", path, image.getSamplesPerPixel());
      }
      return new Grid.Filled(grid, values(image, grid, place[5] > 0));
    } catch (InvalidInputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new InvalidInputException(
          "%s is damaged, or is a kind of TIFF that cannot be read, such as BigTIFF or one packed by ZSTD. Convert it: gdal_translate -co COMPRESS=DEFLATE %s new.tif"
              .formatted(path, path),
          e);
    }
  }

  private static double[] values(FileDirectory image, Grid grid, boolean southFirst) {
    Rasters pixels = image.readRasters();
    String missing = text(image, FieldTagType.GDAL_NODATA).strip();
    double written = missing.matches("[-+]?[\\d.].*") ? Double.parseDouble(missing) : Double.NaN;
    double noData = image.getFieldTypeForSample(0) == FieldType.FLOAT ? (float) written : written;
    double scale = packing(image, "scale", 1);
    double offset = packing(image, "offset", 0);
    double[] values = new double[grid.size()];
    for (int cell = 0; cell < values.length; cell++) {
      int row = cell / grid.columns();
      double value =
          pixels
              .getFirstPixelSample(cell % grid.columns(), southFirst ? grid.rows() - 1 - row : row)
              .doubleValue();
      values[cell] =
          value == noData || Double.isInfinite(value) ? Double.NaN : offset + scale * value;
    }
    return values;
  }

  /** The first two rows of the matrix that takes (column, row, 0, 1) to a cell's corner. */
  private static double[] placement(Path path, FileDirectory image) {
    double[] scale = numbers(image, FieldTagType.ModelPixelScale);
    double[] tie = numbers(image, FieldTagType.ModelTiepoint);
    double[] matrix =
        scale.length >= 2 && tie.length == 6
            ? new double[] {
              scale[0],
              0,
              0,
              tie[3] - tie[0] * scale[0],
              0,
              -scale[1],
              0,
              tie[4] + tie[1] * scale[1]
            }
            : numbers(image, FieldTagType.ModelTransformation);
    if (matrix.length < 8 || matrix[1] != 0 || matrix[4] != 0 || matrix[0] < 0) {
      throw InvalidInputException.of(
          "%s %s. Convert it: gdalwarp %s new.tif",
          path,
          matrix.length < 8 ? "does not itself say where it lies" : "is turned against the axes",
          path);
    }
    double[] keys = numbers(image, FieldTagType.GeoKeyDirectory);
    for (int k = 4; k + 3 < keys.length; k += 4) {
      if (keys[k] == RASTER_TYPE && keys[k + 3] == PIXEL_IS_POINT) {
        matrix[3] -= matrix[0] / 2;
        matrix[7] -= matrix[5] / 2;
      }
    }
    return matrix;
  }

  private static double packing(FileDirectory image, String role, double otherwise) {
    Matcher item =
        Pattern.compile("sample=\"0\" role=\"" + role + "\">([^<]+)<")
            .matcher(text(image, FieldTagType.GDAL_METADATA));
    return item.find() ? Double.parseDouble(item.group(1)) : otherwise;
  }

  private static String text(FileDirectory image, FieldTagType tag) {
    return items(image, tag).stream().map(String::valueOf).collect(Collectors.joining());
  }

  private static double[] numbers(FileDirectory image, FieldTagType tag) {
    return items(image, tag).stream().mapToDouble(item -> ((Number) item).doubleValue()).toArray();
  }

  private static List<?> items(FileDirectory image, FieldTagType tag) {
    FileDirectoryEntry entry = image.get(tag);
    return entry == null
        ? List.of()
        : entry.getValues() instanceof List<?> list ? list : List.of(entry.getValues());
  }
}
