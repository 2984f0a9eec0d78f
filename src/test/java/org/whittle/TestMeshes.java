package org.whittle;

import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshBuilder;
import org.whittle.mesh.MeshSource;
import org.whittle.mesh.Outline;
import org.whittle.mesh.Tag;
import org.whittle.space.FunctionSpace;

/** Irregular meshes for tests. */
public final class TestMeshes {
  private TestMeshes() {}

  public static Mesh unit(int dim, int n) {
    return readMesh(List.of("interval:", "square:", "cube:").get(dim - 1) + n);
  }

  /** The unit box with its inner vertices shaken, and its vertices and cells in random order. */
  public static Mesh irregular(int dim, int n, long seed) {
    Random random = new Random(seed);
    return shuffled(
        mapped(
            unit(dim, n),
            x ->
                Arrays.stream(x)
                    .map(c -> c == 0 || c == 1 ? c : c + (random.nextDouble() - 0.5) * 0.3 / n)
                    .toArray()),
        seed);
  }

  /** The same cells, with each vertex moved by the map. */
  public static Mesh mapped(Mesh mesh, UnaryOperator<double[]> map) {
    double[] x =
        IntStream.range(0, mesh.numVertices())
            .mapToObj(mesh::point)
            .map(map)
            .flatMapToDouble(Arrays::stream)
            .toArray();
    int[] cells =
        IntStream.range(0, mesh.numCells())
            .flatMap(c -> IntStream.rangeClosed(0, mesh.tdim()).map(i -> mesh.vertex(c, i)))
            .toArray();
    return Mesh.builder(x.length / mesh.numVertices(), x, mesh.tdim(), cells).build();
  }

  /** The same shape, with vertices, cells and each cell's corners in random order. */
  public static Mesh shuffled(Mesh mesh, long seed) {
    Random random = new Random(seed);
    List<Integer> vertices = permutation(mesh.numVertices(), random);
    double[] x = new double[mesh.numVertices() * mesh.gdim()];
    for (int v = 0; v < mesh.numVertices(); v++) {
      System.arraycopy(mesh.point(v), 0, x, vertices.get(v) * mesh.gdim(), mesh.gdim());
    }
    int[] cells =
        permutation(mesh.numCells(), random).stream()
            .flatMapToInt(
                c ->
                    permutation(mesh.tdim() + 1, random).stream()
                        .mapToInt(i -> vertices.get(mesh.vertex(c, i))))
            .toArray();
    return Mesh.builder(mesh.gdim(), x, mesh.tdim(), cells).build();
  }

  /** An octahedron, refined and pushed onto the unit sphere. */
  public static Mesh sphere(int refinements) {
    double[] x = {1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1};
    int[] cells =
        IntStream.range(0, 8)
            .flatMap(k -> IntStream.of(k & 1, 2 + (k >> 1 & 1), 4 + (k >> 2)))
            .toArray();
    Mesh mesh = Mesh.builder(3, x, 2, cells).build();
    for (int level = 0; level < refinements; level++) {
      mesh =
          mapped(
              mesh.refine(),
              p ->
                  Arrays.stream(p)
                      .map(c -> c / Math.sqrt(p[0] * p[0] + p[1] * p[1] + p[2] * p[2]))
                      .toArray());
    }
    return mesh;
  }

  /** The outline of the corners x0, y0, x1, y1 and so on. */
  public static Outline outline(double... xy) {
    return Outline.of(
        IntStream.range(0, xy.length / 2)
            .mapToObj(i -> new double[] {xy[2 * i], xy[2 * i + 1]})
            .toList());
  }

  /** A function with random values. */
  public static FeFunction random(FunctionSpace space, long seed) {
    return function(space, new Random(seed).doubles(space.dim()).toArray());
  }

  private static List<Integer> permutation(int n, Random random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, n).boxed().toList());
    Collections.shuffle(order, random);
    return order;
  }

  /** The unit box with its sides' tags, under a map that keeps volumes and is of this degree. */
  public static Mesh bent(String grid, int degree) {
    Mesh flat = MeshSource.open(grid);
    int d = flat.tdim();
    int n = flat.cellType().numVertices();
    UnaryOperator<double[]> bend =
        x -> {
          x[d - 1] += 0.3 * Math.pow(x[0], degree);
          return x;
        };
    MeshBuilder builder =
        Mesh.builder(
                d,
                IntStream.range(0, flat.numVertices())
                    .mapToObj(v -> bend.apply(flat.point(v)))
                    .flatMapToDouble(Arrays::stream)
                    .toArray(),
                flat.cellType(),
                IntStream.range(0, n * flat.numCells())
                    .map(k -> flat.vertex(k / n, k % n))
                    .toArray())
            .curved(degree, (cell, at) -> bend.apply(flat.point(cell, at)))
            .tagCells(7, "first", new int[] {0})
            .tagEntities(0, 8, "corner", new int[] {0});
    int corners = flat.cellType().entityType(d - 1).numVertices();
    for (Tag tag : flat.tags()) {
      builder.tagEntities(
          d - 1,
          tag.number(),
          tag.name(),
          Arrays.stream(tag.entities())
              .flatMap(e -> IntStream.range(0, corners).map(i -> flat.entities(d - 1).vertex(e, i)))
              .toArray());
    }
    return builder.build();
  }
}
