package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.form.FeFunction;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.space.FunctionSpace;

/** Files pass between Whittle and Gmsh, meshio, SciPy and DOLFINx. */
@org.junit.jupiter.api.Tag("external")
class OtherProgramsTest {
  private static final String PYTHON = "/usr/bin/python3";
  private static final int MODULE_MISSING = 77;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-format msh22 -bin -save_parametric",
        "-format msh40 -order 3",
        "-format msh41 -bin -part 2 -order 2",
        "-format msh41 -save_parametric -save_all",
        "-format vtk -bin"
      })
  void freshGmshOutputReads(String options) throws Exception {
    Fixtures.write(
        folder,
        "a.geo",
        """
        Point(1)={0,0,0}; Point(2)={1,0,0}; Point(3)={1,1,0}; Point(4)={0,1,0}; Point(5)={2,0,0};
        Line(1)={1,2}; Line(2)={2,3}; Line(3)={3,4}; Line(4)={4,1}; Line(5)={2,5}; Line(6)={5,3};
        Curve Loop(1)={1:4}; Plane Surface(1)={1}; Curve Loop(2)={5,6,-2}; Plane Surface(2)={2};
        Transfinite Curve{:}=3; Transfinite Surface{1,2}; Recombine Surface{1};
        Extrude{0,0,1}{Surface{1,2}; Layers{2}; Recombine;}
        Physical Surface("floor",3)={1,2}; Physical Volume("rock",5)={1,2};
        """);
    String name = options.contains("vtk") ? "a.vtk" : "a.msh";
    run(("gmsh -3 a.geo -o " + name + " " + options).split(" ", -1));
    Mesh mesh = Fixtures.read(folder.resolve(name));
    assertThat(mesh.measure()).isCloseTo(1.5, within(1e-10));
    assertThat(mesh.numVertices()).isEqualTo(39);
    assertThat(mesh.boundary().count()).isEqualTo(2 * 14 + 10 * 4);
    assertThat(Fixtures.tags(mesh))
        .isEqualTo(
            name.endsWith("vtk")
                ? List.of("3::2:14", "5::3:84")
                : List.of("3:floor:2:14", "5:rock:3:84"));
  }

  @Test
  void gmshReadsWhatWhittleWrites() throws Exception {
    Mesh mesh = tagged("cube:2").withCellTag(8, "all", x -> true);
    MeshFiles.write(folder.resolve("a.msh"), mesh);
    run("gmsh", "a.msh", "-save", "-format", "msh41", "-o", "b.msh");
    assertThat(Fixtures.tags(Fixtures.read(folder.resolve("b.msh"))))
        .isEqualTo(Fixtures.tags(mesh));
  }

  @Test
  void pythonReadsWhatWhittleWritesAndBack() throws Exception {
    for (String grid : List.of("interval:4", "square:2", "cube:2")) {
      Mesh mesh = tagged(grid);
      MeshFiles.write(folder.resolve("mesh" + mesh.tdim() + ".msh"), mesh);
      for (int degree = 1; degree <= 3; degree++) {
        for (String extension : List.of(".vtu", ".xdmf")) {
          FunctionFiles.write(
              folder.resolve("u" + mesh.tdim() + degree + extension),
              Map.of("u", Fixtures.polynomial(FunctionSpace.of(mesh, "P", degree), degree)));
        }
      }
    }
    MatrixFiles.write(
        folder.resolve("a.mtx"),
        SparseMatrix.fromCsr(
            2, new int[] {0, 2, 3}, new int[] {0, 1, 0}, new double[] {Math.PI, 1e-300, 1e-300}));
    run(PYTHON, Fixtures.resource("exchange.py").toString());

    assertThat(MatrixFiles.read(folder.resolve("scipy.mtx")).get(1, 0)).isEqualTo(-2);
    for (String name : List.of("meshio.vtu", "meshio.vtk", "meshio.xdmf", "dolfinx.xdmf")) {
      FeFunction u = Fixtures.quietly(() -> FunctionFiles.read(folder.resolve(name), "u"));
      double[] x = {0.31, 0.62, 0.17};
      assertThat(u.at(x))
          .as(name)
          .isCloseTo(Fixtures.polynomial(x, name.startsWith("meshio") ? 2 : 1, 0), within(1e-13));
      assertThat(Fixtures.tags(u.space().mesh()))
          .as(name)
          .anyMatch(tag -> tag.matches("7:\\w*:3:24"));
    }
    assertThat(Fixtures.tags(Fixtures.read(folder.resolve("dolfinx.xdmf"))))
        .contains("1::2:8", "6::2:8");
  }

  private static Mesh tagged(String grid) {
    return MeshSource.open(grid).withCellTag(7, "west", x -> x[0] < 0.5);
  }

  private void run(String... command) throws Exception {
    Path log = folder.resolve("log.txt");
    Process process;
    try {
      process =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
    } catch (IOException e) {
      throw new org.opentest4j.TestAbortedException("needs " + command[0], e);
    }
    try {
      assertThat(process.waitFor(5, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assumeTrue(process.exitValue() != MODULE_MISSING, Files.readString(log));
    assertThat(process.exitValue()).as(Files.readString(log)).isZero();
  }
}
