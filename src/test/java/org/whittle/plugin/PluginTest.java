package org.whittle.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Commands.whittle;
import static org.whittle.Whittle.*;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.Commands;
import org.whittle.Reference;
import org.whittle.assembly.Assembler;
import org.whittle.assembly.ConstraintMethod;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.Notices;
import org.whittle.element.ElementFamily;
import org.whittle.element.FiniteElement;
import org.whittle.field.Boundary;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.rational.FractionalPower;
import org.whittle.rational.PartialFractions;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;
import org.whittle.study.SampleExecutor;
import org.whittle.study.SampleJob;
import org.whittle.study.Tally;

public class PluginTest {
  @TempDir Path folder;

  private static void tool(String name, List<String> arguments) {
    assertThat(
            ToolProvider.findFirst(name)
                .orElseThrow()
                .run(System.out, System.err, arguments.toArray(String[]::new)))
        .isZero();
  }

  private Path jar(String name, String descriptor) throws IOException {
    Files.writeString(folder.resolve("plugin.xml"), descriptor);
    tool(
        "jar",
        List.of("cfM", folder.resolve(name).toString(), "-C", folder.toString(), "plugin.xml"));
    return folder.resolve(name);
  }

  private static String extension(String point, String attributes) {
    return "<plugin><extension point='org.whittle."
        + point
        + "'><"
        + point
        + " "
        + attributes
        + "/></extension></plugin>";
  }

  private <T> T replacing(String point, String id, Class<?> replacement, Supplier<T> action)
      throws IOException {
    return Registry.withPlugins(
        List.of(
            jar(
                "swap.jar",
                extension(
                    point,
                    "id='mine' replaces='" + id + "' class='" + replacement.getName() + "'"))),
        action);
  }

  /**
   * The solution of u = 1 in the L2 sense, next to the left end; a condition may hold the ends at
   * 0.
   */
  private static double constantProblem(boolean constrained) {
    FunctionSpace V = functionSpace(unitIntervalMesh(4), "P", 1);
    Expr v = testFunction(V);
    DirichletBC[] conditions =
        constrained ? new DirichletBC[] {dirichletBC(V, 0.0, onBoundary())} : new DirichletBC[0];
    return solve(trialFunction(V).times(v).times(dx), v.times(dx), conditions).at(0.25);
  }

  @Test
  void theExampleProjectAddsAnElementASolverAFieldAndACommand() throws IOException {
    Path classes = folder.resolve("classes");
    try (Stream<Path> sources = Files.walk(Path.of("examples/plugin/src/main/java"))) {
      tool(
          "javac",
          Stream.concat(
                  Stream.of(
                      "-proc:none",
                      "-d",
                      classes.toString(),
                      "-cp",
                      System.getProperty("java.class.path")),
                  sources.map(Path::toString).filter(name -> name.endsWith(".java")))
              .toList());
    }
    Path jar = folder.resolve("an example.jar");
    tool(
        "jar",
        List.of(
            "cf",
            jar.toString(),
            "-C",
            classes.toString(),
            ".",
            "-C",
            "examples/plugin/src/main/resources",
            "."));

    assertThat(whittle("plugins --plugin", jar).out()).contains("CR", "dense", "an example.jar");
    assertThat(whittle("plugins").out()).doesNotContain("Crouzeix");
    List<Reference.Row> rows =
        Reference.parse(whittle("run examples/plugin/Nonconforming.java --plugin", jar).out());
    assertThat(rows.get(0).number("dofs")).isEqualTo(56);
    assertThat(rows.get(1).number("error") / rows.get(2).number("error")).isCloseTo(4, within(0.1));
    assertThat(whittle("volume --mesh cube:2 --json --plugin", jar).json().get("volume").asDouble())
        .isCloseTo(1, within(1e-12));
    // With k = 0 the conductivity is one log-normal number, so E of the integral is exp(sigma^2 /
    // 2) / 12.
    String waves =
        "diffusion --mesh interval:4 --field waves --sigma 0.5 --mlmc 0.001 --no-plots --json --plugin";
    assertThat(
            whittle(waves, jar, "--parameter", "wavenumber=0", "--out", folder.resolve("w"))
                .json()
                .get("mean")
                .asDouble())
        .isCloseTo(Math.exp(0.125) / 12, within(0.003));
    assertThat(whittle(waves, jar, "--parameter", "wavenumber=0", "--nu", "1").err())
        .contains("--nu has no meaning for the field waves");

    String sample = "sample --mesh square:6 --family CR --beta 0.8 --samples 40 --json --plugin";
    assertThat(
            whittle(sample, jar, "--out", folder.resolve("a"), "--solver", "dense")
                .json()
                .get("meanSquareNorm")
                .asDouble())
        .isCloseTo(
            whittle(sample, jar, "--out", folder.resolve("b"))
                .json()
                .get("meanSquareNorm")
                .asDouble(),
            withinPercentage(1e-8));
  }

  public static class OneCell implements MeshSource {
    @Override
    public boolean accepts(String description) {
      return description.startsWith("square:");
    }

    @Override
    public Mesh load(String description) {
      return Mesh.builder(2, new double[] {0, 0, 1, 0, 0, 1}, 2, new int[] {0, 1, 2}).build();
    }
  }

  @Test
  void mesh() throws IOException {
    assertThat(replacing("mesh", "square", OneCell.class, () -> readMesh("square:8").numCells()))
        .isEqualTo(1);
  }

  public static class Bubbled implements ElementFamily {
    @Override
    public FiniteElement create(int dim, int degree) {
      return ElementFamily.named("KMV").create(dim, degree);
    }
  }

  @Test
  void element() throws IOException {
    assertThat(
            replacing(
                "element",
                "P",
                Bubbled.class,
                () -> functionSpace(unitSquareMesh(1, 1), "P", 2).dim()))
        .isEqualTo(9 + 2);
  }

  public static class DoubledLoads implements Assembler {
    @Override
    public double scalar(Form functional) {
      return Assembler.named("plain").scalar(functional);
    }

    @Override
    public double[] vector(Form linear) {
      return Assembler.named("plain").vector(linear.times(2));
    }

    @Override
    public void matrix(Form bilinear, SparseMatrix into) {
      Assembler.named("plain").matrix(bilinear, into);
    }
  }

  @Test
  void assembler() throws IOException {
    assertThat(replacing("assembler", "tuned", DoubledLoads.class, () -> constantProblem(false)))
        .isCloseTo(2, within(1e-13));
  }

  public static class Ignored implements ConstraintMethod {
    @Override
    public SparseMatrix matrix(SparseMatrix a, int[] dofs) {
      return a;
    }

    @Override
    public double[] rightHandSide(SparseMatrix a, double[] b, int[] dofs, double[] values) {
      return b;
    }
  }

  @Test
  void boundaryCondition() throws IOException {
    assertThat(constantProblem(true)).isCloseTo(9.0 / 7, within(1e-13));
    assertThat(
            replacing(
                "boundaryCondition", "elimination", Ignored.class, () -> constantProblem(true)))
        .isCloseTo(1, within(1e-13));
  }

  public static class Interpolating implements Transfer {
    @Override
    public FeFunction apply(Expr f, FunctionSpace space) {
      return interpolate(f, space);
    }
  }

  @Test
  void transfer() throws IOException {
    Mesh mesh = unitIntervalMesh(1);
    assertThat(
            replacing(
                "transfer",
                "project",
                Interpolating.class,
                () -> project(expression(mesh, "x^2"), functionSpace(mesh, "P", 1)).values()))
        .containsExactly(0, 1);
  }

  public static class Tripled implements LinearSolver {
    @Override
    public PreparedSolver prepare(SparseMatrix matrix) {
      return Cholesky.of(matrix.plus(-2.0 / 3, matrix));
    }
  }

  private static double meanSquareNorm() {
    return fieldStatistics(
            spde(0.75).withKappa(1).withBoundary(Boundary.NEUMANN),
            functionSpace(unitIntervalMesh(8), "P", 1),
            sampling(40))
        .meanSquareNorm()
        .mean();
  }

  @Test
  void solver() throws IOException {
    assertThat(replacing("solver", "cholesky", Tripled.class, () -> constantProblem(false)))
        .isCloseTo(3, within(1e-13));
    assertThat(replacing("solver", "cholesky", Tripled.class, PluginTest::meanSquareNorm))
        .isCloseTo(9 * meanSquareNorm(), withinPercentage(1e-8));
  }

  public static class TwiceTheInverse implements FractionalPower {
    @Override
    public PartialFractions approximate(Request request) {
      return new PartialFractions(0, 0, new double[] {2}, new double[] {0});
    }
  }

  @Test
  void fractionalPower() throws IOException {
    FunctionSpace V = functionSpace(unitIntervalMesh(4), "P", 1);
    Form mass = trialFunction(V).times(testFunction(V)).times(16).times(dx);
    Supplier<Double> solution =
        () -> fractionalSpde(mass, 0.5).solve(testFunction(V).times(dx)).at(0.3);
    assertThat(solution.get()).isCloseTo(0.25, within(1e-6));
    assertThat(replacing("fractionalPower", "best", TwiceTheInverse.class, solution))
        .isCloseTo(0.125, within(1e-13));
  }

  public static class Serial implements SampleExecutor {
    @Override
    public void execute(SampleJob<?> job, long first, long end, Consumer<Tally> results) {
      Notices.say("one after another");
      job.sampler().run(first, (int) (end - first)).forEach(results);
    }
  }

  @Test
  void executor() throws IOException {
    List<String> notices = new ArrayList<>();
    assertThat(
            replacing(
                "executor",
                "threads",
                Serial.class,
                () -> Notices.redirect(notices::add, PluginTest::meanSquareNorm)))
        .isEqualTo(meanSquareNorm());
    assertThat(notices).contains("one after another");
  }

  @Test
  void aBrokenPluginIsNamed() throws IOException {
    Map<String, String> faults =
        Map.of(
            extension("solver", "id='cholesky' class='X'"),
            "already uses",
            extension("solver", "id='x'"),
            "\"class\"",
            extension("solvers", "id='x' class='X'"),
            "unknown point",
            extension("solver", "id='x' class='X'"),
            "public class X",
            extension("solver", "id='x' class='java.lang.Object'"),
            "does not implement",
            extension("solver", "id='x' class='X' replaces='chol'"),
            "cholesky",
            "<plugin><extension point='org.whittle.solver'>",
            "cannot be read",
            "<plugin",
            "not a plug-in");
    for (var fault : faults.entrySet()) {
      Commands.Result result = whittle("plugins --plugin", jar("broken.jar", fault.getKey()));
      assertThat(result.status()).isEqualTo(2);
      assertThat(result.err()).contains("broken.jar", fault.getValue());
    }
    assertThatThrownBy(() -> LinearSolver.named("umfpack"))
        .hasMessageContainingAll("umfpack", "cholesky", "lu", "auto");
  }
}
