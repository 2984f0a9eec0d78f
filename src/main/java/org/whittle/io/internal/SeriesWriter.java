package org.whittle.io.internal;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.whittle.core.FileFaults;
import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.io.internal.bytes.HeavyFile;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.OutputFiles;
import org.whittle.io.internal.bytes.Xml;
import org.whittle.io.internal.cells.OwnFormat;
import org.whittle.mesh.Mesh;

/**
 * Writes each step of a time series to a file of its own, and then replaces the index that lists
 * them. The index therefore names only finished files, wherever the run stops.
 */
public final class SeriesWriter {
  private static final String DECLARATION = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

  private final Path index;
  private final String folder;
  private final boolean pvd;
  private final StringBuilder entries = new StringBuilder();
  private @Nullable XdmfWriter latest;
  private int steps;

  public SeriesWriter(Path index) {
    String name = String.valueOf(index.getFileName());
    if (!name.matches("(?is).*\\.(pvd|xdmf|xmf)")) {
      throw InvalidInputException.of(
          "Cannot write a time series to %s: the name must end in .pvd or .xdmf.", index);
    }
    this.index = index;
    folder = HeavyFile.plain(name.replaceFirst("\\.(\\w+)$", "_$1"));
    pvd = InputFiles.extension(name).equals(".pvd");
  }

  public int steps() {
    return steps;
  }

  public void add(double time, Map<String, FeFunction> given) {
    Map<String, FeFunction> functions = Writers.nodal(index, given);
    Mesh mesh = Writers.commonMesh(index, functions);
    String suffix = pvd ? ".vtu" : ".h5";
    if (steps == 0) {
      removeEarlierSeries(suffix);
    }
    String name = String.format(Locale.ROOT, "%s/step%06d%s", folder, steps, suffix);
    Path file = index.resolveSibling(name);
    XdmfWriter writer = pvd ? null : new XdmfWriter(mesh, name);
    String entry;
    if (writer == null) {
      VtuWriter.write(file, mesh, functions);
      entry =
          "<DataSet timestep=\"%s\" part=\"0\" file=\"%s\"/>\n".formatted(time, Xml.escape(name));
    } else {
      entry = writer.step(steps, time, functions, file, latest);
    }
    OutputFiles.write(
        index, out -> out.append(head(mesh)).append(entries).append(entry).append(tail()));
    entries.append(entry);
    latest = writer;
    steps++;
  }

  private String head(Mesh mesh) {
    return DECLARATION
        + (pvd
            ? "<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n"
            : "<Xdmf Version=\"3.0\"%s>\n<Domain>\n<Grid Name=\"series\" GridType=\"Collection\" CollectionType=\"Temporal\">\n"
                .formatted(OwnFormat.rootAttributes(mesh)));
  }

  private String tail() {
    return pvd ? "</Collection>\n</VTKFile>\n" : "</Grid>\n</Domain>\n</Xdmf>\n";
  }

  /** The old index goes first, so that it never lists steps of two runs. */
  private void removeEarlierSeries(String suffix) {
    Path old = index.resolveSibling(folder);
    if (!Files.isDirectory(old)) {
      return;
    }
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(old, "step" + "[0-9]".repeat(6) + suffix)) {
      if (Files.isRegularFile(index)) {
        Files.delete(index.toRealPath());
      }
      for (Path file : files) {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw InvalidInputException.of(
          "Cannot replace the time series %s: %s. Choose another path.",
          index, FileFaults.reason(e));
    }
  }
}
