package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.TestMeshes;
import org.whittle.core.Notices;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Checkpoint;

/** Stationary fields on meshes that fill little of their bounding boxes. */
class SurroundingsTest {
  /** A mesh, and its copy at an offset. */
  private static Mesh twice(Mesh mesh, double... offset) {
    int d = mesh.gdim();
    int n = mesh.numVertices();
    int corners = mesh.numCells() * (d + 1);
    return Mesh.builder(
            d,
            IntStream.range(0, 2 * n * d)
                .mapToDouble(
                    k -> mesh.coordinate(k / d % n, k % d) + (k < n * d ? 0 : offset[k % d]))
                .toArray(),
            d,
            IntStream.range(0, 2 * corners)
                .map(k -> mesh.vertex(k % corners / (d + 1), k % (d + 1)) + k / corners * n)
                .toArray())
        .build();
  }

  private static Mesh turnedStrip(int length) {
    return TestMeshes.mapped(
        rectangleMesh(0, 0, length, 0.5, 10 * length, 5),
        x -> new double[] {(x[0] - x[1]) / Math.sqrt(2), (x[0] + x[1]) / Math.sqrt(2)});
  }

  private static void check(Matern model, Mesh mesh, int mostNodes) {
    SpdeField field = model.on(functionSpace(mesh, "P", 1));
    assertThat(field.operator().size()).isLessThan(mostNodes);
    int last = mesh.numVertices() - 1;
    List<double[]> points =
        IntStream.of(0, 3, last / 3, last / 2, last / 2 + 1, last).mapToObj(mesh::point).toList();
    double[] variances = field.variancesAt(points).values();
    var covariance = field.covarianceWith(points.get(0));
    for (int i = 0; i < points.size(); i++) {
      assertThat(variances[i]).isCloseTo(1, within(0.05));
      assertThat(covariance.at(points.get(i)))
          .isCloseTo(model.covariance(points.get(0), points.get(i)), within(0.05));
    }
  }

  @Test
  void aTurnedStripCostsNoMoreThanOneAlongAnAxis() {
    Matern model = matern(1, 4);
    var along = model.on(functionSpace(rectangleMesh(0, 0, 100, 0.5, 1000, 5), "P", 1));
    check(model, turnedStrip(100), along.operator().size());
  }

  @Test
  void distantPartsCostLittleAndKeepTheirVariance() {
    Mesh square = unitSquareMesh(20, 20);
    check(matern(1, 1), twice(square, 1e5, 1e5), 5000);
    check(matern(1, 1), twice(square, 1e5, 0), 5000);
    check(matern(1, 1), twice(square, 1.5, 0), 5000);
    check(matern(1.5, 0.5), twice(unitIntervalMesh(40), 100), 200);
    check(matern(2.5, 2), twice(unitCubeMesh(6, 6, 6), 25, 25, 25), 20_000);
  }

  /** The value is that of version 0.1.0. */
  @Test
  void anAffordableBoxKeepsItsRealisations() {
    assertThat(matern(1, 2).on(functionSpace(turnedStrip(8), "P", 1)).sample(1, 0).value(7))
        .isCloseTo(1.4831856623253858, within(1e-9));
  }

  /** Version 0.1.0 wrote the file, and found the value. */
  @Test
  void anOldCheckpointGivesItsResultsButCannotBeExtended(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("old");
    try (InputStream old = getClass().getResourceAsStream("two-intervals.checkpoint")) {
      Files.copy(old, file);
    }
    var V = functionSpace(twice(unitIntervalMesh(10), 5), "P", 1);
    List<String> notices = new ArrayList<>();
    assertThat(Notices.redirect(notices::add, () -> norm(file, 1, V, 64)))
        .isEqualTo(1.875428564792437);
    assertThat(notices).anyMatch(notice -> notice.contains("cannot be extended"));
    assertThatThrownBy(() -> norm(file, 1, V, 128))
        .hasMessageContainingAll("cannot be extended", "another grid", "64 samples");

    Path fresh = folder.resolve("new");
    norm(fresh, 1, V, 64);
    norm(fresh, 1, V, 128);
    assertThatThrownBy(() -> norm(fresh, 2, V, 128)).hasMessageContaining("another computation");
  }

  private static double norm(Path file, double range, FunctionSpace V, int samples) {
    try (var checkpoint = Checkpoint.open(file)) {
      return fieldStatistics(matern(1.5, range), V, sampling(samples).withCheckpoint(checkpoint))
          .meanSquareNorm()
          .mean();
    }
  }
}
