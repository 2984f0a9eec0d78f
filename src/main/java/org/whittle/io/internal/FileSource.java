package org.whittle.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;

/** Serves the mesh files with some extensions, in any letter case and perhaps gzipped. */
public abstract class FileSource implements MeshSource {
  private final List<String> extensions;

  FileSource(String... extensions) {
    this.extensions = List.of(extensions);
  }

  abstract RawMesh parse(Path path, InputStream in) throws IOException;

  @Override
  public boolean accepts(String description) {
    return extensions.contains(InputFiles.extension(description));
  }

  @Override
  public Mesh load(String description) {
    Path path = InputFiles.path(description);
    return InputFiles.read(path, in -> new Simplices(parse(path, in)).mesh());
  }

  /** Gmsh's MSH. */
  public static final class Gmsh extends FileSource {
    public Gmsh() {
      super(".msh", ".msh2", ".msh4", ".msh22", ".msh41");
    }

    @Override
    RawMesh parse(Path path, InputStream in) throws IOException {
      return GmshReader.read(path.toString(), in);
    }
  }
}
