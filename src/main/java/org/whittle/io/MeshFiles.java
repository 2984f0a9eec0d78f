package org.whittle.io;

import java.nio.file.Path;
import java.util.List;
import org.whittle.io.internal.Markers;
import org.whittle.io.internal.Writers;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;

/** Reads and writes meshes. A file's extension gives its format. */
public final class MeshFiles {
  private MeshFiles() {}

  /**
   * Reads a mesh, with its tags, in a built-in format or one that a plug-in adds.
   *
   * @param markers files with more tags: DOLFIN XML mesh functions and value collections, or mesh
   *     files whose tagged cells have the same corners as this mesh's cells, facets or edges
   */
  public static Mesh read(Path path, Path... markers) {
    Mesh mesh = MeshSource.open(path.toString());
    for (Path file : markers) {
      mesh = Markers.add(mesh, file);
    }
    return mesh;
  }

  /**
   * Writes a mesh and its tags to a .vtu, .xdmf or .msh file, atomically. XDMF puts its numbers in
   * a .h5 file of the same name, and refuses to replace one that is not part of the XDMF file.
   */
  public static void write(Path path, Mesh mesh) {
    Writers.mesh(path, mesh);
  }

  /**
   * The files that writing to this path makes: itself and its format's companions.
   *
   * @hidden
   */
  public static List<Path> filesOf(Path path) {
    return Writers.files(path);
  }
}
