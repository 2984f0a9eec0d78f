package org.whittle.cli.internal.output;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.whittle.io.AtomicFiles;

/**
 * The list of the files that Whittle has written in a folder: one line each, with the command, the
 * size and CRC-32, and the name. A file is Whittle's only while it still matches its line.
 */
public final class Manifest {
  record Entry(String command, String digest, String name) {}

  private final Path folder;
  private final Path file;
  private final Set<Entry> entries = new LinkedHashSet<>();

  Manifest(Path folder, Path file) throws IOException {
    this.folder = folder;
    this.file = file;
    if (Files.exists(file)) {
      new String(Files.readAllBytes(file), StandardCharsets.UTF_8)
          .lines()
          .map(line -> line.split("\t", 3))
          .filter(words -> words.length == 3 && isInside(words[2]))
          .forEach(words -> entries.add(new Entry(words[0], words[1], words[2])));
    }
  }

  private static boolean isInside(String name) {
    Path path = Path.of(name).normalize();
    return !path.isAbsolute() && !path.startsWith("..");
  }

  /** The size and checksum of a file's content. */
  public static String digest(Path path) throws IOException {
    try (var in = new CheckedInputStream(Files.newInputStream(path), new CRC32())) {
      long size = in.transferTo(OutputStream.nullOutputStream());
      return size + " bytes, CRC " + Long.toHexString(in.getChecksum().getValue());
    }
  }

  List<Entry> entries() {
    return List.copyOf(entries);
  }

  boolean lists(String name) {
    return entries.stream().anyMatch(entry -> entry.name().equals(name));
  }

  /** Whether the file is there, as Whittle wrote it. */
  boolean owns(String name) throws IOException {
    Path path = folder.resolve(name);
    if (!lists(name) || !Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)) {
      return false;
    }
    String digest = digest(path);
    return entries.stream()
        .anyMatch(entry -> entry.name().equals(name) && entry.digest().equals(digest));
  }

  /** Saves the list with these entries added, and without the others of these names. */
  void update(Collection<Entry> added, Collection<String> dropped) {
    entries.removeIf(entry -> dropped.contains(entry.name()));
    entries.addAll(added);
    String text =
        entries.stream()
            .map(entry -> entry.command() + "\t" + entry.digest() + "\t" + entry.name() + "\n")
            .collect(Collectors.joining());
    AtomicFiles.write(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
  }
}
