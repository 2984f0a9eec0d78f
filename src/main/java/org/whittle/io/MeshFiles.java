package org.whittle.io;

import java.nio.file.Path;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;

/** Reads and writes meshes. A file's extension gives its format. */
public final class MeshFiles {
  private MeshFiles() {}

  /** Reads a mesh, with its tags, in a built-in format or one that a plug-in adds. */
  public static Mesh read(Path path) {
    return MeshSource.open(path.toString());
  }
}
