package org.whittle.io;

import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import org.whittle.form.FeFunction;
import org.whittle.io.internal.FunctionReader;
import org.whittle.io.internal.Writers;
import org.whittle.mesh.Mesh;

/**
 * Writes finite element functions for viewers and other programs, and reads them back.
 *
 * <p>Functions that Whittle wrote come back with their family, degree and shape, on a mesh with its
 * tags. From other programs' files, values on points become Lagrange functions of the cells'
 * degree, and values on cells become DG functions of degree 0.
 */
public final class FunctionFiles {
  private FunctionFiles() {}

  /**
   * Writes named functions on one mesh to a .vtu, .xdmf or .csv file, atomically. XDMF puts its
   * numbers in a .h5 file of the same name, and refuses to replace one that is not part of the XDMF
   * file. Each function is written as its {@link FeFunction#nodal} equal, and part k of a mixed w
   * as w_k.
   */
  public static void write(Path path, Map<String, FeFunction> functions) {
    Writers.functions(path, functions);
  }

  /** All the functions of a .vtu, .xdmf or .vtk file by name, on one new mesh. */
  public static Map<String, FeFunction> read(Path path) {
    return FunctionReader.read(path, null, null);
  }

  public static FeFunction read(Path path, String name) {
    return Objects.requireNonNull(FunctionReader.read(path, name, null).get(name));
  }

  /** As {@link #read(Path)}, but on this mesh object, which must equal the file's mesh. */
  public static Map<String, FeFunction> read(Path path, Mesh mesh) {
    return FunctionReader.read(path, null, mesh);
  }

  public static FeFunction read(Path path, String name, Mesh mesh) {
    return Objects.requireNonNull(FunctionReader.read(path, name, mesh).get(name));
  }
}
