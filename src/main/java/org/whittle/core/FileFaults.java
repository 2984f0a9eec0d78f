package org.whittle.core;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/**
 * Why a file could not be used, in words. Java's own messages often hold only the path.
 *
 * @hidden
 */
public final class FileFaults {
  private FileFaults() {}

  public static String reason(IOException fault) {
    if (fault instanceof AccessDeniedException) {
      return "permission is denied";
    } else if (fault instanceof FileAlreadyExistsException existing) {
      return existing.getFile() + " is a file, not a folder";
    } else if (fault instanceof NoSuchFileException missing) {
      return missing.getFile() + " does not exist";
    }
    return Objects.requireNonNullElse(
        fault instanceof FileSystemException named ? named.getReason() : fault.getMessage(),
        fault.toString());
  }
}
