package org.whittle.cli.internal.options;

import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.internal.output.Manifest;
import org.whittle.core.FileFaults;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.mesh.Tag;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The options of a command that decide its numbers. An option counts unless it is listed here, so a
 * new one cannot be forgotten.
 */
final class RunParameters {
  private static final Set<String> WITHOUT_EFFECT =
      Set.of(
          "--threads",
          "--json",
          "--out",
          "--spark",
          "--resume",
          "--keep",
          "--no-plots",
          "--raster",
          "--crs",
          "--help");

  /** These say how far a run goes and change no sample, so a resumed run may have others. */
  private static final Set<String> EXTENT =
      Set.of("--samples", "--mlmc", "--max-level", "--mcmc", "--exceed");

  private final List<OptionSpec> options;

  RunParameters(CommandSpec command) {
    options =
        command.options().stream()
            .filter(option -> !WITHOUT_EFFECT.contains(option.longestName()))
            .toList();
  }

  /** Each option that has a value, given or by default, for the result. */
  Map<String, Object> values() {
    Map<String, Object> values = new TreeMap<>();
    for (OptionSpec option : options) {
      Object value = option.getValue();
      List<Object> items = items(value);
      if (!items.isEmpty()) {
        values.put(option.longestName().substring(2), option.isMultiValue() ? items : items.get(0));
      }
    }
    if (values.containsKey("outline")) {
      values.remove("mesh");
    }
    return values;
  }

  /**
   * What a checkpoint must agree in. Files count by their content. Options at their defaults are
   * left out, so that a later version with more options still resumes.
   */
  Map<String, String> identity() {
    Map<String, String> identity = new TreeMap<>();
    for (OptionSpec option : options) {
      String name = option.longestName();
      if (EXTENT.contains(name)) {
        continue;
      }
      List<Object> items = items(option.getValue());
      if (name.equals("--mesh") && !items.isEmpty()) {
        identity.put(name, mesh(option, items.get(0).toString()));
      } else if (name.equals("--seed") || !items.equals(items(option.initialValue()))) {
        identity.put(
            name, items.stream().map(RunParameters::text).collect(Collectors.joining(",")));
      }
    }
    return identity;
  }

  private static List<Object> items(@Nullable Object value) {
    if (value == null) {
      return List.of();
    }
    Stream<?> items = Stream.of(value);
    if (value instanceof Collection<?> many) {
      items = many.stream();
    } else if (value.getClass().isArray()) {
      items = IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i));
    }
    return items
        .<Object>map(
            item -> item instanceof Enum<?> choice ? choice.name().toLowerCase(Locale.ROOT) : item)
        .toList();
  }

  private static String text(Object item) {
    if (item instanceof Path file && Files.isRegularFile(file)) {
      try {
        return "a file of " + Manifest.digest(file);
      } catch (IOException e) {
        throw new InvalidInputException(
            file + " cannot be read (" + FileFaults.reason(e) + ").", e);
      }
    }
    return item.toString();
  }

  private static String mesh(OptionSpec option, String description) {
    if (description.matches("(interval|square|cube|quads|hexes):\\d+")) {
      return description;
    }
    Mesh mesh =
        holder(option) instanceof SpaceOptions space ? space.mesh() : MeshSource.open(description);
    Digest digest = new Digest();
    for (int vertex = 0; vertex < mesh.numVertices(); vertex++) {
      for (int axis = 0; axis < mesh.gdim(); axis++) {
        digest.add(Double.doubleToLongBits(mesh.coordinate(vertex, axis)));
      }
    }
    int curvedNodes = mesh.mapDegree() == 1 ? 0 : mesh.cellType().lagrange(mesh.mapDegree()).size();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int local = 0; local < mesh.cellType().numVertices(); local++) {
        digest.add(mesh.vertex(cell, local));
      }
      for (int k = 0; k < curvedNodes * mesh.gdim(); k++) {
        digest.add(
            Double.doubleToLongBits(mesh.mapCoordinate(cell, k / mesh.gdim(), k % mesh.gdim())));
      }
    }
    for (Tag tag : mesh.tags()) {
      IntStream.of(tag.dim(), tag.number(), tag.name().hashCode(), tag.count())
          .forEach(digest::add);
      Arrays.stream(tag.entities()).forEach(digest::add);
    }
    return "a mesh of " + mesh.numCells() + " cells, CRC " + Long.toHexString(digest.value());
  }

  private static Object holder(OptionSpec option) {
    try {
      return option.scope().get();
    } catch (Exception e) {
      throw new IllegalStateException(option.longestName() + " belongs to no object.", e);
    }
  }

  private static final class Digest {
    private final CRC32 crc = new CRC32();
    private final ByteBuffer pending = ByteBuffer.allocate(1 << 13);

    void add(long word) {
      if (!pending.putLong(word).hasRemaining()) {
        value();
      }
    }

    long value() {
      crc.update(pending.flip());
      pending.clear();
      return crc.getValue();
    }
  }
}
