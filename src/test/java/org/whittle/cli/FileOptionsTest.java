package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Commands.whittle;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;
import org.whittle.io.MeshFiles;
import org.whittle.mesh.MeshSource;
import org.whittle.mesh.Region;

class FileOptionsTest {
  @TempDir Path folder;

  @Test
  void noCompanionFileIsLost() throws IOException {
    Path heavy = Files.writeString(folder.resolve("a.h5"), "precious");
    Commands.Result result =
        whittle("mesh square:1 --to", folder.resolve("a.vtu"), "--to", folder.resolve("a.xdmf"));
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("a.h5", "exists");
    assertThat(
            whittle("mesh square:1 --to", folder.resolve("b.xmf"), "--to", folder.resolve("b.xdmf"))
                .err())
        .contains("both write", "b.h5");
    assertThat(heavy).hasContent("precious");
    assertThat(folder.toFile().list()).containsExactly("a.h5");
  }

  /** With a conductivity of 1, u = 2 (1 - x). */
  @ParameterizedTest
  @ValueSource(strings = {"x=0", "left=a=", " a<", "a,b:c"})
  void aTagMayHaveAnyName(String name) {
    Path file = folder.resolve("a.vtu");
    MeshFiles.write(file, MeshSource.open("square:2").withFacetTag(9, name, Region.tagged("left")));
    assertThat(
            whittle(
                    "diffusion --nu 1 --range 1 --sigma 1e-9 --samples 2 --no-plots --json --mesh",
                    file,
                    "--head",
                    name + "=y>=0 ? 2 : 7",
                    "--head",
                    "right = x<=1 ? 0 : 7",
                    "--quantity",
                    "flux:" + name,
                    "--out",
                    folder.resolve("out"))
                .json()
                .findValue("mean")
                .asDouble())
        .isCloseTo(2, within(1e-7));
  }
}
