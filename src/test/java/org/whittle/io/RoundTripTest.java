package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.element.ElementFamily;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshBuilder;
import org.whittle.mesh.MeshSource;
import org.whittle.plugin.Registry;
import org.whittle.space.FunctionSpace;

/** What is written comes back, on seeded random meshes and from files of earlier versions. */
class RoundTripTest {
  private static final List<String> NAMES =
      List.of("", "wall", " Küste 北 ", "<a href=\"x\">&'", "two\nlines", "=1+1 %2", "$EndNodes");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"a.vtu", "a.xdmf", "a.msh", "a b&c.XDMF", "a.msh.gz", "a.vtu.gz"})
  void meshesKeepCoordinatesCellsAndTags(String name) {
    Random random = new Random(1);
    for (int trial = 0; trial < 9; trial++) {
      Mesh mesh = randomMesh(random, 1 + trial % 3);
      assertSame(
          Fixtures.quietly(
              () -> {
                MeshFiles.write(folder.resolve(name), mesh);
                return MeshFiles.read(folder.resolve(name));
              }),
          mesh);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"u.vtu", "u.xdmf"})
  void functionsKeepFamilyDegreeShapeAndValues(String name) {
    Random random = new Random(2);
    for (int trial = 0; trial < 12; trial++) {
      Mesh mesh = randomMesh(random, 1 + trial % 3);
      Map<String, FeFunction> functions = new HashMap<>();
      for (int k = 0; k <= trial % 4; k++) {
        String family = List.of("P", "DG", "KMV").get(random.nextInt(3));
        FunctionSpace scalar =
            FunctionSpace.of(
                mesh,
                family,
                family.equals("KMV")
                    ? random.nextInt(1, 3)
                    : random.nextInt(family.equals("P") ? 1 : 0, 6));
        FunctionSpace space = random.nextBoolean() ? scalar : scalar.vector(random.nextInt(1, 5));
        functions.put(
            NAMES.get(k + 1), FeFunction.of(space, random.doubles(space.dim()).toArray()));
      }
      FunctionFiles.write(folder.resolve(name), functions);
      Map<String, FeFunction> read = FunctionFiles.read(folder.resolve(name), mesh);
      assertThat(read).containsOnlyKeys(functions.keySet());
      functions.forEach(
          (key, function) -> {
            assertThat(read.get(key).space()).isSameAs(function.space());
            boolean exact = functions.size() == 1 && !function.space().family().equals("KMV");
            assertThat(read.get(key).values())
                .containsExactly(function.values(), within(exact ? 0 : 1e-12));
          });
      assertSame(FunctionFiles.read(folder.resolve(name), "wall").space().mesh(), mesh);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"u.vtu", "u.xdmf"})
  void aPluginsNonconformingElementComesBack(String name) {
    Path plugin = folder.resolve("plugin");
    AtomicFiles.write(
        plugin.resolve("plugin.xml"),
        out ->
            out.write(
                ("<plugin id=\"cr\"><extension point=\"org.whittle.element\"><element id=\"NC\" class=\""
                        + CrouzeixRaviart.class.getName()
                        + "\"/></extension></plugin>")
                    .getBytes(StandardCharsets.UTF_8)));
    Registry.withPlugins(
        List.of(plugin),
        () -> {
          FunctionSpace space = FunctionSpace.of(MeshSource.open("square:3"), "NC", 1);
          double[] values = new Random(3).doubles(space.dim()).toArray();
          FunctionFiles.write(folder.resolve(name), Map.of("u", FeFunction.of(space, values)));
          return assertThat(FunctionFiles.read(folder.resolve(name), "u").values())
              .containsExactly(values, within(1e-14));
        });
    assertThatThrownBy(() -> FunctionFiles.read(folder.resolve(name)))
        .hasMessageContainingAll("NC", "plug-in");
  }

  /** Shares its nodes, yet its functions jump. */
  public static final class CrouzeixRaviart implements ElementFamily {
    @Override
    public FiniteElement create(int dim, int degree) {
      return FiniteElement.continuous(
          1, QuadratureRule.orbit(0, 0.5, 0.5), Polynomials.exponents(2, 1));
    }
  }

  /** These files must never be written anew: users have ones like them. */
  @ParameterizedTest
  @ValueSource(strings = {"version1.vtu", "version1.xdmf", "version1.msh"})
  void filesOfVersion1Open(String name) {
    Path path = Fixtures.resource(name);
    assertThat(Fixtures.tags(MeshFiles.read(path)))
        .containsExactly("1:left:1:1", "2:right:1:1", "3:bottom:1:2", "4:top:1:2", "0:Küste:2:2");
    if (!name.endsWith(".msh")) {
      Map<String, FeFunction> read = FunctionFiles.read(path);
      assertThat(read.values())
          .extracting(f -> f.space().family() + f.space().degree() + f.space().shape())
          .containsExactlyInAnyOrder("P3[]", "DG1[2]", "KMV2[]", "DG0[]");
      double[] x = {0.37, 0.21};
      read.values()
          .forEach(
              f ->
                  assertThat(f.vectorAt(x)[f.space().components() - 1])
                      .isCloseTo(
                          Fixtures.polynomial(x, f.space().degree(), f.space().components() - 1),
                          within(1e-14)));
    }
  }

  @Test
  void aLaterVersionIsRefused() throws IOException {
    Path later =
        Fixtures.write(
            folder,
            "a.vtu",
            Files.readString(Fixtures.resource("version1.vtu"))
                .replace("whittle_format=\"1\"", "whittle_format=\"3\""));
    assertThatThrownBy(() -> FunctionFiles.read(later))
        .hasMessageContainingAll("version 3", "newer");
  }

  @Test
  void csvHasARowForEachNode() {
    Mesh mesh = MeshSource.open("square:2");
    FeFunction u = Fixtures.polynomial(FunctionSpace.of(mesh, "P", 2), 2);
    for (int degree : new int[] {2, 1}) {
      FunctionFiles.write(
          folder.resolve("u.csv"),
          Map.of(
              "u", u, "w", Fixtures.polynomial(FunctionSpace.of(mesh, "P", degree).vector(2), 1)));
      Table table = Table.read(folder.resolve("u.csv"));
      assertThat(table.columns()).containsExactly("x", "y", "u", "w_0", "w_1");
      assertThat(table.rowCount()).isEqualTo(25);
      for (int r = 0; r < 25; r++) {
        double[] x = {table.numbers("x")[r], table.numbers("y")[r]};
        assertThat(table.numbers("u")[r]).isCloseTo(Fixtures.polynomial(x, 2, 0), within(1e-14));
        assertThat(table.numbers("w_1")[r]).isCloseTo(Fixtures.polynomial(x, 1, 1), within(1e-14));
      }
    }
  }

  @Test
  void mistakesAreNamed() {
    Path path = folder.resolve("u.vtu");
    FeFunction u = Fixtures.polynomial(FunctionSpace.of(MeshSource.open("square:2"), "P", 1), 1);
    FeFunction other =
        Fixtures.polynomial(FunctionSpace.of(MeshSource.open("square:3"), "P", 1), 1);
    assertThatThrownBy(() -> FunctionFiles.write(path, Map.of("u", u, "v", other)))
        .hasMessageContaining("one mesh");
    assertThatThrownBy(() -> FunctionFiles.write(folder.resolve("u.stl"), Map.of("u", u)))
        .hasMessageContaining(".vtu");
    assertThat(folder).isEmptyDirectory();
    FunctionFiles.write(path, Map.of("u", u));
    assertThatThrownBy(() -> FunctionFiles.read(path, "p"))
        .hasMessageContainingAll("\"p\"", "\"u\"");
    assertThatThrownBy(
            () -> FunctionFiles.read(path, Grids.box(new double[2], new double[] {1, 2}, 2, 2)))
        .hasMessageContaining("differ");
  }

  private static void assertSame(Mesh actual, Mesh expected) {
    assertThat(facts(actual)).isEqualTo(facts(expected));
  }

  private static List<String> facts(Mesh mesh) {
    List<String> facts = new ArrayList<>(Fixtures.tags(mesh));
    mesh.tags().forEach(tag -> facts.add(Arrays.toString(tag.entities())));
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int i = 0; i <= mesh.tdim(); i++) {
        facts.add(
            mesh.vertex(cell, i)
                + Arrays.toString(mesh.point(mesh.vertex(cell, i)))
                + (mesh.gdim() > mesh.tdim() && mesh.isReversed(cell)));
      }
    }
    return facts;
  }

  /**
   * A jiggled and renumbered grid, perhaps in more dimensions, with overlapping tags of all kinds.
   */
  private static Mesh randomMesh(Random random, int tdim) {
    Mesh grid = MeshSource.open(List.of("interval:5", "square:3x2", "cube:2x1x1").get(tdim - 1));
    int gdim = random.nextInt(tdim, 4);
    double jiggle = random.nextInt(2) * 0.05;
    List<Integer> order = new ArrayList<>(IntStream.range(0, grid.numVertices()).boxed().toList());
    Collections.shuffle(order, random);
    double[] coordinates = new double[order.size() * gdim];
    Arrays.setAll(
        coordinates,
        k ->
            Arrays.copyOf(grid.point(order.indexOf(k / gdim)), 3)[k % gdim]
                + jiggle * random.nextDouble());
    int[] cells =
        IntStream.range(0, grid.numCells() * (tdim + 1))
            .map(k -> order.get(grid.vertex(k / (tdim + 1), k % (tdim + 1))))
            .toArray();
    MeshBuilder builder = Mesh.builder(gdim, coordinates, tdim, cells);
    for (int number = random.nextInt(-2, 7); number < 6; number++) {
      int dim = random.nextInt(tdim + 1);
      int[] chosen = random.ints(3, 0, grid.numCells()).toArray();
      String name = NAMES.get(random.nextInt(NAMES.size()));
      if (dim == tdim) {
        builder.tagCells(number, name, chosen);
      } else {
        builder.tagEntities(
            dim,
            number,
            name,
            Arrays.stream(chosen)
                .flatMap(c -> Arrays.stream(cells, c * (tdim + 1), c * (tdim + 1) + dim + 1))
                .toArray());
      }
    }
    return builder.build();
  }
}
