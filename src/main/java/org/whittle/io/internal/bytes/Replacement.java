package org.whittle.io.internal.bytes;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.whittle.core.ComputationException;
import org.whittle.core.FileFaults;
import org.whittle.core.InvalidInputException;
import org.whittle.io.IoConsumer;

/** Replaces a file in one step, for writers that need a path rather than a stream. */
public final class Replacement {
  private Replacement() {}

  /** Lets the writer fill a temporary file, which then takes the target's place. */
  public static void of(Path path, IoConsumer<Path> writer) {
    try {
      if (Files.isDirectory(path)) {
        throw new InvalidInputException(
            "Cannot write " + path + ": it is a folder. Name a file in it.");
      } else if (Files.isRegularFile(path)) {
        replace(path.toRealPath(), writer);
      } else if (Files.exists(path)) {
        // A pipe or a device must not be replaced by a file.
        writer.accept(path);
      } else {
        replace(path.toAbsolutePath(), writer);
      }
    } catch (FileSystemException e) {
      throw new InvalidInputException(
          "Cannot write " + path + ": " + FileFaults.reason(e) + ". Choose another path.", e);
    } catch (IOException e) {
      throw new ComputationException("Cannot write " + path + ": " + FileFaults.reason(e) + ".", e);
    }
  }

  private static void replace(Path target, IoConsumer<Path> writer) throws IOException {
    Path folder = Objects.requireNonNull(target.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    // Not createTempFile, whose files only their owner can read.
    String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path temporary = Files.createFile(folder.resolve(".whittle-" + unique + ".tmp"));
    try {
      writer.accept(temporary);
      try (FileChannel channel = FileChannel.open(temporary, StandardOpenOption.WRITE)) {
        channel.force(true);
      }
      var view = Files.getFileAttributeView(temporary, PosixFileAttributeView.class);
      if (view != null && Files.exists(target)) {
        view.setPermissions(Files.getPosixFilePermissions(target));
      }
      Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }
}
