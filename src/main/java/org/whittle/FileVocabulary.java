package org.whittle;

import java.nio.file.Path;
import java.util.Map;
import no.uib.cipr.matrix.Matrix;
import org.whittle.form.FeFunction;
import org.whittle.io.FunctionFiles;
import org.whittle.io.MatrixFiles;
import org.whittle.io.MeshFiles;
import org.whittle.io.OutlineFiles;
import org.whittle.io.Raster;
import org.whittle.io.TimeSeries;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;

/**
 * The words of {@link Whittle} for files. A file's extension chooses its format.
 *
 * @hidden
 */
public abstract class FileVocabulary extends SolveVocabulary {
  FileVocabulary() {}

  /** Writes a function, named "u", to a .vtu, .xdmf or .csv file. */
  public static void write(String file, FeFunction function) {
    write(file, Map.of("u", function));
  }

  /** Writes named functions of one mesh to a .vtu, .xdmf or .csv file. */
  public static void write(String file, Map<String, FeFunction> functions) {
    FunctionFiles.write(Path.of(file), functions);
  }

  /** Writes a function on a 2D mesh as a .tif or .asc raster, with square cells of this side. */
  public static void writeRaster(String file, FeFunction function, double cell) {
    Raster.of(function, cell).write(Path.of(file));
  }

  /** Reads an outline from GeoJSON, well-known text or a table of corners. */
  public static Outline readOutline(String file) {
    return OutlineFiles.read(Path.of(file));
  }

  /** Writes a mesh with its tags to a .vtu, .xdmf or .msh file. */
  public static void write(String file, Mesh mesh) {
    MeshFiles.write(Path.of(file), mesh);
  }

  /** Writes a Matrix Market file. */
  public static void write(String file, SparseMatrix matrix) {
    MatrixFiles.write(Path.of(file), matrix);
  }

  /** Writes a Matrix Market file. */
  public static void write(String file, Matrix matrix) {
    write(file, SparseMatrix.fromMtj(matrix));
  }

  /** Starts a .pvd or .xdmf file to which {@code write(time, function)} adds steps. */
  public static TimeSeries timeSeries(String file) {
    return TimeSeries.at(Path.of(file));
  }

  /** Reads a function, and with it a new mesh. */
  public static FeFunction readFunction(String file, String name) {
    return FunctionFiles.read(Path.of(file), name);
  }

  /** Reads a function onto the mesh that it was written from. */
  public static FeFunction readFunction(String file, String name, Mesh mesh) {
    return FunctionFiles.read(Path.of(file), name, mesh);
  }
}
