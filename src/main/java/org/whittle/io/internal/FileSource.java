package org.whittle.io.internal;

import java.nio.file.Path;
import org.whittle.core.InvalidInputException;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.cells.FileCells;
import org.whittle.io.internal.cells.RawMesh;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;

/** Serves the mesh files of one format, in any letter case and perhaps gzipped. */
public abstract class FileSource implements MeshSource {
  private final Format format;

  FileSource(Format format) {
    this.format = format;
  }

  @Override
  public boolean accepts(String description) {
    return format.matches(description) && !description.startsWith(Exact.PREFIX);
  }

  @Override
  public Mesh load(String description) {
    return read(format, description, false);
  }

  private static Mesh read(Format format, String file, boolean exact) {
    Path path = InputFiles.path(file);
    return InputFiles.read(
        path,
        in -> {
          RawMesh raw = format.parse(path, in);
          raw.isExact |= exact;
          if (raw.cellCount() == 0 && !raw.markers.isEmpty()) {
            throw new InvalidInputException(
                path
                    + " holds markers, not a mesh. Name the mesh's file first, and this one as its markers.");
          }
          Mesh mesh = new FileCells(raw).mesh();
          return raw.markers.isEmpty() ? mesh : Markers.addEmbedded(mesh, raw);
        });
  }

  /** Serves {@code exact:FILE}. Other sources give their cells as they are anyway. */
  public static final class Exact implements MeshSource {
    static final String PREFIX = "exact:";

    @Override
    public boolean accepts(String description) {
      return description.startsWith(PREFIX);
    }

    @Override
    public Mesh load(String description) {
      String file = description.replaceFirst("^(exact:)++", "");
      if (file.isBlank()) {
        throw new InvalidInputException("exact: needs a file's name, as in exact:disc.msh.");
      }
      return Format.of(InputFiles.path(file))
          .map(format -> read(format, file, true))
          .orElseGet(() -> MeshSource.open(file));
    }
  }

  /** Gmsh's MSH. */
  public static final class Gmsh extends FileSource {
    public Gmsh() {
      super(Format.GMSH);
    }
  }

  /** Legacy DOLFIN's XML. */
  public static final class Dolfin extends FileSource {
    public Dolfin() {
      super(Format.DOLFIN);
    }
  }

  /** XDMF, with its heavy data. */
  public static final class Xdmf extends FileSource {
    public Xdmf() {
      super(Format.XDMF);
    }
  }

  /** VTK's XML formats. */
  public static final class Vtu extends FileSource {
    public Vtu() {
      super(Format.VTU);
    }
  }

  /** VTK's legacy format. */
  public static final class Vtk extends FileSource {
    public Vtk() {
      super(Format.VTK);
    }
  }
}
