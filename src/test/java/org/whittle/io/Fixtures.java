package org.whittle.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.Notices;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;
import org.whittle.space.FunctionSpace;

/** What the tests of files share. */
final class Fixtures {
  private Fixtures() {}

  static Path write(Path folder, String name, String text) {
    return write(folder, name, text.getBytes(StandardCharsets.UTF_8));
  }

  static Path write(Path folder, String name, byte[] bytes) {
    try {
      return Files.write(folder.resolve(name), bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Path resource(String name) {
    try {
      return Path.of(Fixtures.class.getResource(name).toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  static <T> T quietly(Supplier<T> action) {
    return Notices.redirect(notice -> {}, action);
  }

  static Mesh read(Path path, Path... markers) {
    return quietly(() -> MeshFiles.read(path, markers));
  }

  /** Each tag as number:name:dimension:count. */
  static List<String> tags(Mesh mesh) {
    return mesh.tags().stream()
        .map(t -> t.number() + ":" + t.name() + ":" + t.dim() + ":" + t.count())
        .toList();
  }

  /** A polynomial of this degree with no symmetry, different for each component. */
  static double polynomial(double[] point, int degree, int component) {
    double[] x = Arrays.copyOf(point, 3);
    return Math.pow(0.3 + x[0] - 0.7 * x[1] + 0.45 * x[2], degree) + component;
  }

  static FeFunction polynomial(FunctionSpace space, int degree) {
    double[][] points = space.dofCoordinates();
    return FeFunction.of(
        space,
        IntStream.range(0, points.length)
            .mapToDouble(dof -> polynomial(points[dof], degree, dof % space.components()))
            .toArray());
  }

  /** The measure of a tag's edges. */
  static double length(Mesh mesh, Tag tag) {
    Entities edges = mesh.entities(1);
    return Arrays.stream(tag.entities())
        .mapToDouble(
            e ->
                MathArrays.distance(mesh.point(edges.vertex(e, 0)), mesh.point(edges.vertex(e, 1))))
        .sum();
  }
}
