package org.whittle.io.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.cells.Pieces;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.io.internal.cells.TagArrays;

/** The built-in mesh formats, by extension. */
enum Format {
  GMSH(".msh .msh2 .msh4 .msh22 .msh41"),
  DOLFIN(".xml"),
  XDMF(".xdmf .xmf"),
  VTU(".vtu .pvtu .vtp .pvtp"),
  VTK(".vtk");

  private final String extensions;

  Format(String extensions) {
    this.extensions = extensions;
  }

  static Optional<Format> of(Path path) {
    return Arrays.stream(values()).filter(format -> format.matches(path.toString())).findFirst();
  }

  boolean matches(String name) {
    return List.of(extensions.split(" ", -1)).contains(InputFiles.extension(name));
  }

  RawMesh parse(Path path, InputStream in) throws IOException {
    RawMesh raw =
        switch (this) {
          case GMSH -> GmshReader.read(path.toString(), in);
          case DOLFIN -> DolfinReader.read(path.toString(), in);
          case XDMF -> XdmfReader.read(path, in);
          case VTU -> VtuReader.read(path, in);
          case VTK -> VtkReader.read(path.toString(), in);
        };
    if (!raw.isOwn()) {
      Pieces.join(raw);
      TagArrays.apply(raw);
    }
    return raw;
  }
}
