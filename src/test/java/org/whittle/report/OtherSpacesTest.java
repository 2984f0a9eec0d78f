package org.whittle.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.form.FeFunction;
import org.whittle.io.FunctionFiles;
import org.whittle.io.Table;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Quantity;
import org.whittle.study.Response;

/** Files and pictures of functions whose unknowns are not plain point values. */
class OtherSpacesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"interval:3", "square:2", "cube:1"})
  void filesHoldEachPartsFunction(String grid) {
    Mesh mesh = readMesh(grid);
    List<FunctionSpace> parts =
        new ArrayList<>(
            List.of(
                functionSpace(mesh, "CR", 1),
                functionSpace(mesh, "R", 0),
                periodic(functionSpace(mesh, "P", 2), 0)));
    if (mesh.tdim() > 1) {
      Stream.of("RT", "BDM", "N1curl").forEach(family -> parts.add(functionSpace(mesh, family, 2)));
    }
    FunctionSpace W = FunctionSpace.mixed(parts);
    FeFunction w =
        function(W, IntStream.range(0, W.dim()).mapToDouble(i -> Math.sin(1.0 + i)).toArray());
    double[] x = Arrays.copyOf(new double[] {0.31, 0.62, 0.17}, mesh.gdim());
    for (String name : List.of("w.vtu", "w.xdmf")) {
      FunctionFiles.write(folder.resolve(name), Map.of("w", w));
      Map<String, FeFunction> back = FunctionFiles.read(folder.resolve(name), mesh);
      assertThat(back).hasSize(parts.size());
      for (int k = 0; k < parts.size(); k++) {
        FeFunction part = back.get("w_" + k);
        assertThat(part.vectorAt(x)).containsExactly(split(w).get(k).vectorAt(x), within(1e-11));
        assertThat(interpolate(part, parts.get(k)).values())
            .containsExactly(split(w).get(k).values(), within(1e-11));
      }
    }
    assertThatThrownBy(
            () ->
                FunctionFiles.write(
                    folder.resolve("w.vtu"), Map.of("w", w, "w_0", split(w).get(1))))
        .hasMessageContaining("w_0", "Rename");
  }

  @Test
  void aTableHoldsValuesAndNotMoments() {
    Mesh mesh = readMesh("square:2");
    FunctionSpace W = mixedSpace(functionSpace(mesh, "RT", 1), functionSpace(mesh, "R", 0));
    write(folder.resolve("w.csv").toString(), interpolate(expression(mesh, "x", "y", "7"), W));
    Table table = Table.read(folder.resolve("w.csv"));
    assertThat(table.numbers("u_0_1")).containsExactly(table.numbers("y"), within(1e-13));
    assertThat(table.numbers("u_1")[5]).isCloseTo(7, within(1e-13));
  }

  @Test
  void monteCarloReportsAMixedResponse() {
    Mesh mesh = readMesh("square:4");
    FunctionSpace V = functionSpace(mesh, "P", 1);
    FunctionSpace W = mixedSpace(functionSpace(mesh, "RT", 1), V);
    Response response = T -> interpolate(asVector(T, T, T), W);
    var run = monteCarlo(matern(2, 2), V, response, (T, w) -> T.at(0.5, 0.5), sampling(4));
    assertThat(MonteCarloReport.write(folder, run, ""))
        .contains(folder.resolve("mean.png"), folder.resolve("sd.png"));
    assertThatThrownBy(
            () -> monteCarlo(matern(2, 2), V, response, Quantity.integral(), sampling(4)))
        .hasMessageContaining("needs a scalar solution");
  }

  @Test
  void aMixedPictureIsThoseOfItsPartsInARow() throws IOException {
    Mesh mesh = readMesh("square:2");
    FeFunction w =
        interpolate(
            expression(mesh, "x", "y", "7"),
            mixedSpace(functionSpace(mesh, "RT", 1), functionSpace(mesh, "R", 0)));
    var both = ImageIO.read(new ByteArrayInputStream(Picture.of("w", w).png()));
    var first =
        ImageIO.read(
            new ByteArrayInputStream(
                Picture.of(
                        "w, part 0",
                        interpolate(spatialCoordinate(mesh), vectorFunctionSpace(mesh, "P", 1)))
                    .png()));
    assertThat(both.getWidth()).isGreaterThan(first.getWidth() * 3 / 2);
    long differing =
        IntStream.range(0, first.getWidth() * first.getHeight())
            .filter(
                k ->
                    first.getRGB(k % first.getWidth(), k / first.getWidth())
                        != both.getRGB(k % first.getWidth(), k / first.getWidth()))
            .count();
    assertThat(differing).isLessThan(first.getWidth() * first.getHeight() / 100);
  }
}
