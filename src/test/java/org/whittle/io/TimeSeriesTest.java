package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;

class TimeSeriesTest {
  @TempDir Path folder;

  private final Mesh mesh = readMesh("square:2");

  private static FeFunction wave(Mesh on, double t) {
    return interpolate(expression(on, "x*y + " + t), functionSpace(on, "P", 2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pvd", "xdmf"})
  void theSeriesIsCompleteAfterEachStep(String format) throws IOException {
    Path index = folder.resolve("a & b." + format);
    TimeSeries series = TimeSeries.at(index);
    for (int n = 0; n < 4; n++) {
      Mesh on = n < 3 ? mesh : readMesh("square:3");
      series.write(n / 4.0, wave(on, n < 2 ? 0 : 1));
      Path file = format.equals("pvd") ? folder.resolve("a & b_pvd/step00000" + n + ".vtu") : index;
      FeFunction back = Fixtures.quietly(() -> FunctionFiles.read(file, "u"));
      assertThat(back.at(0.3, 0.6)).isCloseTo(0.18 + (n < 2 ? 0 : 1), within(1e-14));
      assertThat(Fixtures.tags(back.space().mesh())).isEqualTo(Fixtures.tags(on));
      assertThat(Files.readString(index)).contains("=\"" + n / 4.0 + "\"");
    }
  }

  @Test
  void xdmfStoresWhatStaysOnce() throws IOException {
    TimeSeries series = TimeSeries.at(folder.resolve("u.xdmf"));
    series.write(0, wave(mesh, 0));
    series.write(1, wave(mesh, 1));
    assertThat(Files.readAllLines(folder.resolve("u.xdmf")))
        .filteredOn(line -> line.contains("step000001"))
        .hasSize(2)
        .allMatch(line -> line.startsWith("<Attribute Name=\"u\""));
  }

  @Test
  void aNewRunReplacesOnlyItsOwnFilesAndABadStepNothing() throws IOException {
    Path index = folder.resolve("u.pvd");
    TimeSeries first = TimeSeries.at(index);
    first.write(0, wave(mesh, 0));
    first.write(1, wave(mesh, 1));
    Files.writeString(folder.resolve("u_pvd/notes.txt"), "mine");
    String before = Files.readString(index);
    TimeSeries second = TimeSeries.at(index);
    assertThatThrownBy(() -> first.write(1, wave(mesh, 0))).hasMessageContaining("must increase");
    assertThatThrownBy(() -> second.write(Double.NaN, wave(mesh, 0))).hasMessageContaining("NaN");
    assertThatThrownBy(() -> second.write(0, Map.of())).hasMessageContaining("no functions");
    assertThatThrownBy(() -> timeSeries("u.vtu")).hasMessageContaining(".pvd or .xdmf");
    assertThat(index).hasContent(before);
    second.write(5, wave(mesh, 5));
    assertThat(folder.resolve("u_pvd").toFile().list())
        .containsExactlyInAnyOrder("step000000.vtu", "notes.txt");
  }
}
