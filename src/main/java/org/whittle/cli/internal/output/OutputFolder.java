package org.whittle.cli.internal.output;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.commons.io.function.IORunnable;
import org.whittle.cli.Console;
import org.whittle.core.ComputationException;
import org.whittle.core.FileFaults;
import org.whittle.core.InvalidInputException;
import org.whittle.io.AtomicFiles;
import org.whittle.io.LockFile;
import org.whittle.plugin.Registry;
import org.whittle.report.Findings;

/**
 * A run's folder, locked while the run lasts. New files wait in .whittle/new until the run has
 * succeeded, and result.json moves into place last, so a folder without one holds no finished run.
 * An earlier result.json and checkpoint wait in .whittle/previous, and return if this run is
 * refused.
 */
public final class OutputFolder {
  private static final String RESULT = "result.json";
  private static final String CHECKPOINT = "checkpoint.whittle";

  private final Path path;
  private final String command;
  private final Path own;
  private final Path staging;
  private final Path previous;
  private final List<String> setAside = new ArrayList<>();
  private final Manifest manifest;
  private final boolean plots;
  private boolean checkpointed;

  private OutputFolder(Path path, String command, boolean plots) throws IOException {
    this.plots = plots;
    this.path = path;
    this.command = command;
    own = path.resolve(".whittle");
    staging = own.resolve("new");
    previous = own.resolve("previous");
    manifest = new Manifest(path, own.resolve("files"));
  }

  /** Calls the body, and then moves its files and the console's data into the folder. */
  public static void use(Path path, boolean plots, Console console, Consumer<OutputFolder> body) {
    Deque<Path> made = new ArrayDeque<>();
    for (Path folder = path.resolve(".whittle").toAbsolutePath();
        folder != null && !Files.exists(folder, LinkOption.NOFOLLOW_LINKS);
        folder = folder.getParent()) {
      made.add(folder);
    }
    try {
      LockFile lock = LockFile.acquire(path.resolve(".whittle/lock"), "--out: the folder " + path);
      try (lock) {
        new OutputFolder(path, console.commandName(), plots).run(console, body);
      }
    } catch (IOException e) {
      throw failure(path, e);
    } finally {
      // This removes only empty folders, which a run that succeeded does not leave.
      made.forEach(folder -> folder.toFile().delete());
    }
  }

  /**
   * Refuses now, and not after the computation, if a file of one of these names could not be
   * written. The names are globs, as in {@code *.png}.
   */
  public void reserve(String... names) {
    attempt(
        () -> {
          for (String name : names) {
            try (var matches = Files.newDirectoryStream(path, name)) {
              for (Path match : matches) {
                String file = String.valueOf(match.getFileName());
                if (plots || !isPlot(file)) {
                  requireWritable(file);
                }
              }
            }
          }
        });
  }

  /** Lets the writer put files into the folder that it is given, under any names. */
  public void write(Consumer<Path> writer) {
    writer.accept(staging);
  }

  /** Writes the findings' tables and functions and, if plots are wanted, their figures and page. */
  public void write(Findings findings) {
    if (plots) {
      findings.write(staging);
    } else {
      findings.writeData(staging);
    }
  }

  /** Whether pictures and report.html are wanted. If not, any that are written are dropped. */
  public boolean wantsPlots() {
    return plots;
  }

  /** Where a file will be once the run has succeeded. */
  public Path resolve(String name) {
    return path.resolve(name);
  }

  /** The place of the run's checkpoint. Unless the run resumes, it is free afterwards. */
  public Path checkpoint(boolean resume) {
    Path file = path.resolve(CHECKPOINT);
    checkpointed = true;
    if (!resume) {
      requireNoUnfinishedRun("Add --resume to continue it");
      attempt(() -> putAside(CHECKPOINT));
    }
    return file;
  }

  /** Refuses a folder whose checkpoint is not that of a finished run. */
  public void requireNoUnfinishedRun(String howToContinue) {
    attempt(
        () -> {
          if (exists(path.resolve(CHECKPOINT)) && !manifest.owns(CHECKPOINT)) {
            throw InvalidInputException.of(
                "%s is not the checkpoint of a finished run, so it may hold unfinished work. %s, delete it to start afresh, or choose another --out.",
                path.resolve(CHECKPOINT), howToContinue);
          }
        });
  }

  private void run(Console console, Consumer<OutputFolder> body) throws IOException {
    requireWritable(RESULT);

    try {
      deleteTree(staging);
      Files.createDirectories(staging);
      putAside(RESULT);
      body.accept(this);
      commit(console);
      deleteTree(previous);
    } catch (InvalidInputException e) {
      for (String name : setAside) {
        if (!exists(path.resolve(name))) {
          Files.move(previous.resolve(name), path.resolve(name));
        }
      }
      previous.toFile().delete();
      throw e;
    } finally {
      deleteTree(staging);
    }
  }

  /** Whenever a kill comes, the manifest lists each of Whittle's files as it then is. */
  private void commit(Console console) throws IOException {
    List<String> names = new ArrayList<>();
    try (Stream<Path> files = Files.walk(staging)) {
      files
          .filter(Files::isRegularFile)
          .map(file -> staging.relativize(file).toString().replace(File.separatorChar, '/'))
          .filter(name -> plots || !isPlot(name))
          .sorted()
          .forEach(names::add);
    }
    List<String> replaced = superseded(names, console);
    console.put("version", Registry.current().version());
    console.put("command", console.command());
    console.put("out", path.toString());
    console.put("files", List.copyOf(names));
    console.line("files", path);
    AtomicFiles.write(
        staging.resolve(RESULT),
        out -> out.write((console.json() + "\n").getBytes(StandardCharsets.UTF_8)));
    names.add(RESULT);

    List<Manifest.Entry> written = new ArrayList<>();
    for (String name : names) {
      requireWritable(name);
      written.add(new Manifest.Entry(command, Manifest.digest(staging.resolve(name)), name));
    }
    manifest.update(written, List.of());
    for (String stale : replaced) {
      if (!names.contains(stale) && !stale.equals(CHECKPOINT) && manifest.owns(stale)) {
        Files.delete(path.resolve(stale));
      }
    }
    for (String name : names) {
      Path target = path.resolve(name);
      if (name.contains("/")) {
        Files.createDirectories(target.getParent());
      }
      Files.move(staging.resolve(name), target, StandardCopyOption.ATOMIC_MOVE);
    }
    replaced.addAll(names);
    if (checkpointed && exists(path.resolve(CHECKPOINT))) {
      // Being listed is what marks a checkpoint as that of a finished run.
      written.add(
          new Manifest.Entry(command, Manifest.digest(path.resolve(CHECKPOINT)), CHECKPOINT));
      replaced.add(CHECKPOINT);
    }
    manifest.update(written, replaced);
  }

  /**
   * The earlier files that go unless they are written again: this command's, and all plots, which
   * would pass for this run's. Another command's data stay, with a notice.
   */
  private List<String> superseded(List<String> names, Console console) throws IOException {
    List<String> superseded = new ArrayList<>();
    Set<String> kept = new TreeSet<>();
    for (Manifest.Entry entry : manifest.entries()) {
      String name = entry.name();
      if (entry.command().equals(command) || isPlot(name)) {
        superseded.add(name);
      } else if (!names.contains(name) && !name.equals(CHECKPOINT) && manifest.owns(name)) {
        kept.add(name + " (" + entry.command() + ")");
      }
    }
    if (!kept.isEmpty()) {
      console.notice(
          "%s still holds the data of other commands, which are no results of this run: %s."
              .formatted(path, String.join(", ", kept)));
    }
    return superseded;
  }

  private static boolean isPlot(String name) {
    return name.endsWith(".png") || name.endsWith(".html");
  }

  private void requireWritable(String name) throws IOException {
    Path blocked = exists(path.resolve(name)) && !manifest.owns(name) ? path.resolve(name) : null;
    for (Path above = Path.of(name).getParent(); above != null; above = above.getParent()) {
      if (exists(path.resolve(above)) && !Files.isDirectory(path.resolve(above))) {
        blocked = path.resolve(above);
      }
    }
    if (blocked != null) {
      throw new InvalidInputException(
          blocked
              + (manifest.lists(name)
                  ? " has changed since Whittle wrote it"
                  : " was not written by Whittle")
              + ", and this run would overwrite it. Move it away, or choose another --out.");
    }
  }

  private void putAside(String name) throws IOException {
    if (exists(path.resolve(name))) {
      Files.createDirectories(previous);
      Files.move(path.resolve(name), previous.resolve(name), StandardCopyOption.ATOMIC_MOVE);
      setAside.add(name);
    }
  }

  private void attempt(IORunnable action) {
    try {
      action.run();
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  private static ComputationException failure(Path path, IOException e) {
    return new ComputationException(
        "The results cannot be written to %s (%s). Check the disk's free space and the folder's permissions."
            .formatted(path, FileFaults.reason(e)),
        e);
  }

  private static boolean exists(Path path) {
    return Files.exists(path, LinkOption.NOFOLLOW_LINKS);
  }

  private static void deleteTree(Path root) throws IOException {
    if (exists(root)) {
      try (Stream<Path> all = Files.walk(root)) {
        for (Path each : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(each);
        }
      }
    }
  }
}
