package org.whittle.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Commands.whittle;
import static org.whittle.Whittle.*;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;
import org.whittle.core.InvalidInputException;
import org.whittle.field.FieldModel;
import org.whittle.field.Spde;
import org.whittle.study.Diffusion;
import org.whittle.study.MonteCarlo;
import org.whittle.study.Quantity;
import org.whittle.study.Sampling;

/** Compares runs on a real standalone cluster with local ones, digit for digit. */
@Timeout(600)
class SparkClusterTest {
  @TempDir static Path folder;
  private static LocalCluster cluster;
  private static JavaSparkContext context;

  /** The commands join this context, which spares each of them the start of new executors. */
  @BeforeAll
  @Timeout(600)
  static void start() throws Exception {
    cluster = new LocalCluster(folder);
    context = Contexts.start(cluster.master());
  }

  @AfterAll
  static void stop() {
    if (context != null) {
      context.stop();
    }
    if (cluster != null) {
      cluster.close();
    }
  }

  private static Commands.Result onSpark(String line, Object... more) {
    return whittle(line.replaceFirst(" ", " --spark " + cluster.master() + " "), more);
  }

  private static JsonNode numbers(Commands.Result result) {
    assertThat(result.err()).doesNotContain("last digits");
    return ((ObjectNode) result.json()).without(List.of("command", "out", "notices"));
  }

  private static Path out() throws IOException {
    return Files.createTempDirectory(folder, "out");
  }

  private static MonteCarlo flow(Quantity quantity, Sampling sampling) {
    var V = functionSpace(unitSquareMesh(4, 4), "P", 1);
    return monteCarlo(Spde.of(0.8), V, Diffusion.logNormal(), quantity, sampling);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sample --mesh square:24 --nu 0.6 --range 0.4 --samples 2000",
        "sample --mesh square:24 --beta 0.8 --solver cholesky --memory 0.0003 --samples 300",
        "diffusion --mesh square:8 --degree 2 --beta 0.8 --source 1+x --samples 300 --no-plots",
        "diffusion --mesh square:4 --beta 1 --mlmc 0.0002 --no-plots",
        "diffusion --mesh square:8 --beta 0.8 --qmc --samples 512 --no-plots",
        "diffusion --mesh square:4 --beta 1 --mlmc 0.0001 --qmc --no-plots",
        "diffusion --mesh square:4 --nu 1 --range 0.5 --method circulant --mlmc 0.001 --no-plots",
        "study --levels 1..4 --alpha 1.5 --samples 200"
      })
  void aCommandGivesTheLocalDigits(String command) throws IOException {
    String line = command + " --json --out";
    assertThat(numbers(onSpark(line, out()))).isEqualTo(numbers(whittle(line, out())));
  }

  @Test
  void aCheckpointMovesBetweenTheClusterAndOneMachine() throws IOException {
    String line = "sample --mesh square:12 --beta 0.8 --json --resume --samples";
    Path out = out();
    onSpark(line, 100, "--out", out).json();
    whittle(line, 333, "--out", out).json();
    assertThat(numbers(onSpark(line, 3000, "--out", out)))
        .isEqualTo(numbers(whittle(line, 3000, "--out", out())));
  }

  @Test
  void aKilledExecutorChangesNoDigit() throws IOException {
    String mark = out().resolve("stalled").toString();
    Quantity stalling =
        (field, solution) -> {
          if (TaskContext.get() != null && Statics.CALLS.incrementAndGet() == 100) {
            stallIfFirst(Path.of(mark));
          }
          return Quantity.integral().of(field, solution);
        };
    MonteCarlo local = flow(stalling, sampling(1000));
    Future<Long> killed = Executors.newSingleThreadExecutor().submit(() -> kill(Path.of(mark)));
    try (SparkExecutor spark = SparkExecutor.on(context.sc())) {
      MonteCarlo remote = flow(stalling, sampling(1000).withExecutor(spark));
      assertThat(killed).succeedsWithin(10, TimeUnit.SECONDS).isEqualTo(1L);
      assertThat(remote.estimate()).isEqualTo(local.estimate());
      assertThat(remote.solutionStandardDeviation().values())
          .isEqualTo(local.solutionStandardDeviation().values());
    }
    assertThat(context.sc().isStopped()).isFalse();
  }

  /** What each process has a copy of. */
  private static final class Statics {
    static final AtomicInteger CALLS = new AtomicInteger();
    static double scale = 1;
  }

  /** The first executor to come here leaves its process id, and waits to be killed. */
  private static void stallIfFirst(Path mark) {
    try {
      Files.createSymbolicLink(mark, Path.of("" + ProcessHandle.current().pid()));
    } catch (IOException notFirst) {
      return;
    }
    new Semaphore(0).acquireUninterruptibly();
  }

  private static long kill(Path mark) throws IOException, InterruptedException {
    while (!Files.isSymbolicLink(mark)) {
      Thread.sleep(20);
    }
    long pid = Long.parseLong(Files.readSymbolicLink(mark).toString());
    return cluster.executors().stream()
        .filter(executor -> executor.pid() == pid)
        .filter(ProcessHandle::destroyForcibly)
        .count();
  }

  @Test
  void eachExecutorSetsUpOnceAndHasTheVectorModule() throws IOException {
    var V = functionSpace(unitSquareMesh(8, 8), "P", 1);
    String marks = out().toString();
    FieldModel counted =
        space -> {
          boolean vectors = ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();
          try {
            Files.createTempFile(
                Path.of(marks), ProcessHandle.current().pid() + "-" + vectors + "-", "");
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          return Spde.of(0.8).on(space);
        };
    try (SparkExecutor spark = SparkExecutor.on(context.sc())) {
      fieldStatistics(counted, V, sampling(20_000).withExecutor(spark));
    }
    List<String> setUps =
        Stream.of(new File(marks).list()).map(name -> name.replaceFirst("-\\d+$", "")).toList();
    assertThat(setUps)
        .hasSizeBetween(2, 3)
        .doesNotHaveDuplicates()
        .allMatch(name -> name.endsWith("true"));
  }

  @Test
  void failuresComeBackAsTheyWouldLocally() {
    List<Quantity> failing =
        List.of(
            (field, solution) -> field.value(12) > 0.3 ? Double.POSITIVE_INFINITY : 0,
            (field, solution) -> solution.at(field.value(12) > 0.3 ? 7 : 0, 0),
            (field, solution) -> Double.parseDouble(field.value(12) > 0.3 ? "one" : "1"));
    try (SparkExecutor spark = SparkExecutor.on(context.sc())) {
      Sampling remote = sampling(2000).withExecutor(spark);
      for (Quantity quantity : failing) {
        Throwable local = catchThrowable(() -> flow(quantity, sampling(2000)));
        assertThatThrownBy(() -> flow(quantity, remote))
            .isExactlyInstanceOf(local.getClass())
            .hasMessage(local.getMessage());
      }
      Optional<Double> unserialisable = Optional.of(1.0);
      assertThatThrownBy(() -> flow((field, solution) -> unserialisable.get(), remote))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("java.util.Optional");
      Statics.scale = 2;
      assertThatThrownBy(() -> flow((field, solution) -> Statics.scale, remote))
          .hasMessageContaining("static field");
    }
  }

  @Test
  void aScriptsOwnWeakFormRunsThere() throws IOException {
    Path script = out().resolve("Reaction.java");
    Files.writeString(
        script,
        """
        import static org.whittle.Whittle.*;
        import org.whittle.field.Spde;

        public class Reaction {
          public static void main(String[] args) {
            var V = functionSpace(unitSquareMesh(6, 6), "P", 2);
            var u = trialFunction(V);
            var v = testFunction(V);
            var bc = dirichletBC(V, 0.0, onBoundary());
            var diffusion = inner(grad(u), grad(v));
            long driver = ProcessHandle.current().pid();
            for (double away : new double[] {0, 1e-9}) {
              var result = monteCarlo(Spde.of(0.8), V,
                  T -> solve(diffusion.plus(exp(T).times(u).times(v)).times(dx), v.times(dx), bc),
                  (T, p) -> norm(p, L2) + (ProcessHandle.current().pid() == driver ? 0 : away),
                  sampling(100));
              System.out.println(result.estimate().mean());
            }
          }
        }
        """);
    Commands.Result run = whittle("run", script, "--spark", cluster.master());
    assertThat(run.status()).as(run.err()).isZero();
    double[] remote = run.out().lines().mapToDouble(Double::parseDouble).toArray();
    double local = Double.parseDouble(whittle("run", script).out().lines().toList().get(0));
    assertThat(remote[0]).isEqualTo(local);
    assertThat(remote[1] - local).as("all ran in other processes").isCloseTo(1e-9, within(1e-15));
    assertThat(run.err()).contains("last digits");
  }

  @Test
  void aPluginTravelsWithTheJob() throws IOException {
    Path plugin = out();
    Path source = plugin.resolve("Twin.java");
    Files.writeString(
        source,
        """
        import org.whittle.linalg.*;

        public class Twin implements LinearSolver {
          public PreparedSolver prepare(SparseMatrix matrix) {
            return LinearSolver.named("lu").prepare(matrix);
          }
        }
        """);
    Files.writeString(
        plugin.resolve("plugin.xml"),
        """
        <plugin id="twin"><extension point="org.whittle.solver">
          <solver id="twin" class="Twin" description="LU by another name"/>
        </extension></plugin>
        """);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-cp",
                    System.getProperty("java.class.path"),
                    source.toString()))
        .isZero();
    String line =
        "diffusion --mesh square:6 --beta 1 --solver twin --samples 100 --no-plots --json --plugin";
    assertThat(numbers(onSpark(line, plugin, "--out", out())))
        .isEqualTo(numbers(whittle(line, plugin, "--out", out())));
  }
}
