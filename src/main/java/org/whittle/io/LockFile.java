package org.whittle.io;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.whittle.core.FileFaults;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;

/**
 * An empty file that one process at a time can hold. The operating system releases it however the
 * process ends, so a file left behind blocks nobody.
 */
public final class LockFile implements AutoCloseable {
  /** Closing any channel to a file drops the process's locks on it, so none is opened twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path path;
  private final FileChannel channel;

  private LockFile(Path path, FileChannel channel) {
    this.path = path;
    this.channel = channel;
  }

  /**
   * Takes the lock, or refuses if it is held. Missing folders are made.
   *
   * @param guarded what it guards, as in "The folder out"
   */
  public static LockFile acquire(Path file, String guarded) {
    try {
      Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
      Path path = folder.toRealPath().resolve(file.getFileName());
      if (!HELD.add(path)) {
        throw inUse(guarded);
      }
      try {
        return new LockFile(path, lock(path, guarded));
      } catch (IOException | RuntimeException e) {
        HELD.remove(path);
        throw e;
      }
    } catch (IOException e) {
      throw new InvalidInputException(
          guarded + " cannot be written (" + FileFaults.reason(e) + "). Choose another.", e);
    }
  }

  private static FileChannel lock(Path path, String guarded) throws IOException {
    Object before = identity(path);
    FileChannel channel = FileChannel.open(path, StandardOpenOption.WRITE);
    boolean held = false;
    try {
      // A holder deletes the file as it leaves, and a lock on the deleted file would guard nothing.
      held = tryLock(channel, guarded) && Objects.equals(before, identity(path));
    } finally {
      if (!held) {
        channel.close();
      }
    }
    if (!held) {
      throw inUse(guarded);
    }
    return channel;
  }

  private static boolean tryLock(FileChannel channel, String guarded) {
    try {
      return channel.tryLock() != null;
    } catch (IOException unsupported) {
      Notices.say(
          guarded + " is on a file system without locks. See that no other run uses it at once.");
      return true;
    }
  }

  /** Makes the file if it is missing. */
  private static @Nullable Object identity(Path path) throws IOException {
    try {
      Files.createFile(path);
    } catch (FileAlreadyExistsException e) {
      // It is held, or was left by a process that was killed.
    }
    return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
  }

  private static InvalidInputException inUse(String guarded) {
    return new InvalidInputException(
        guarded + " is in use by another run. Wait for that to end, or choose another.");
  }

  @Override
  public synchronized void close() {
    if (channel.isOpen()) {
      try (channel) {
        if (Files.size(path) == 0) {
          Files.delete(path);
        }
      } catch (IOException e) {
        // The file stays, unlocked.
      } finally {
        HELD.remove(path);
      }
    }
  }
}
