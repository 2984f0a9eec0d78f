package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;

class AtomicFilesTest {
  @TempDir Path folder;

  @Test
  void aFailureLeavesTheOldFileAndNothingElse() {
    Path path = Fixtures.write(folder, "a.txt", "old");
    assertThatThrownBy(
            () ->
                AtomicFiles.write(
                    path,
                    out -> {
                      out.write(new byte[1 << 20]);
                      throw new IOException("No space left on device");
                    }))
        .isInstanceOf(ComputationException.class)
        .hasMessageContainingAll("a.txt", "No space");
    assertThat(path).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("a.txt");
  }

  @Test
  void foldersAreMadeAndImpossiblePathsRefused() {
    Path path = folder.resolve("a/b/c.txt");
    AtomicFiles.write(path, out -> out.write('x'));
    assertThat(path).hasContent("x");
    for (Path impossible : List.of(folder, path.resolve("d.txt"))) {
      assertThatThrownBy(() -> AtomicFiles.write(impossible, out -> {}))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("folder");
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void permissionsAndLinksAreAsForAPlainWrite() throws IOException {
    Path plain = Fixtures.write(folder, "plain", "");
    Path path = folder.resolve("atomic");
    AtomicFiles.write(path, out -> {});
    assertThat(Files.getPosixFilePermissions(path)).isEqualTo(Files.getPosixFilePermissions(plain));
    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-------"));
    AtomicFiles.write(
        Files.createSymbolicLink(folder.resolve("link"), path), out -> out.write('x'));
    assertThat(path).hasContent("x");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
        .isEqualTo("rw-------");
  }
}
