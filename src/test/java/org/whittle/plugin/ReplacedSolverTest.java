package org.whittle.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.assembly.Assembly;
import org.whittle.core.Notices;
import org.whittle.field.Boundary;
import org.whittle.field.ConditionedModel;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.KarhunenLoeve;
import org.whittle.field.Markov;
import org.whittle.field.Measurements;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import org.whittle.study.MonteCarlo;
import org.whittle.study.Quantity;

/** Plug-ins with {@code replaces="cholesky"}. */
public class ReplacedSolverTest {
  private static final AtomicInteger SOLVES = new AtomicInteger();
  private static final FunctionSpace V = functionSpace(unitSquareMesh(6, 6), "P", 1);

  @TempDir Path folder;
  private final List<String> notices = new ArrayList<>();

  public static class OnlySolves implements LinearSolver {
    @Override
    public PreparedSolver prepare(SparseMatrix matrix) {
      PreparedSolver lu = LinearSolver.named("lu").prepare(matrix);
      return b -> {
        SOLVES.incrementAndGet();
        return lu.solve(b);
      };
    }
  }

  public static class QuartersTheMatrix implements LinearSolver {
    @Override
    public PreparedSolver prepare(SparseMatrix matrix) {
      return Cholesky.of(matrix.plus(-0.75, matrix));
    }
  }

  public static class Iterates implements LinearSolver {
    @Override
    public PreparedSolver prepare(SparseMatrix matrix) {
      return LinearSolver.named("multigrid").prepare(matrix);
    }
  }

  private <T> T with(Class<?> solver, Supplier<T> action) throws IOException {
    Path jar = Files.createTempFile(folder, "swap", ".jar");
    try (var zip = new ZipOutputStream(Files.newOutputStream(jar))) {
      zip.putNextEntry(new ZipEntry("plugin.xml"));
      zip.write(
          ("<plugin><extension point='org.whittle.solver'><solver id='mine' replaces='cholesky' class='"
                  + solver.getName()
                  + "'/></extension></plugin>")
              .getBytes(StandardCharsets.UTF_8));
    }
    return Registry.withPlugins(List.of(jar), () -> Notices.redirect(notices::add, action));
  }

  private static double massSolve(String solver) {
    var v = testFunction(V);
    return LinearSolver.named(solver)
        .prepare(Assembly.matrix(trialFunction(V).times(v).times(dx)))
        .solve(Assembly.vector(v.times(dx)))[3];
  }

  @Test
  void everyJobSolvesWithThePlugin() throws IOException {
    var data =
        Measurements.of(
            List.of(new double[] {0.2, 0.3}, new double[] {0.7, 0.6}), new double[] {1, 2});
    var expansion = KarhunenLoeve.of(CovarianceFunction.gaussian(1));
    Map<String, Supplier<Double>> jobs =
        Map.of(
            "auto", () -> massSolve("auto"),
            "multigrid", () -> massSolve("multigrid"),
            "Markov", () -> Markov.of(matern(2, 2)).on(V).sample(1, 0).at(0.5, 0.5),
            "kriging", () -> ConditionedModel.of(matern(1, 2), data, 0.1).on(V).logLikelihood(),
            "diffusion",
                () ->
                    MonteCarlo.run(
                            expansion,
                            V,
                            logNormalDiffusion(),
                            List.of(Quantity.integral()),
                            sampling(8))
                        .solutionMean()
                        .at(0.5, 0.5));
    for (var job : jobs.entrySet()) {
      double builtIn = job.getValue().get();
      SOLVES.set(0);
      assertThat(with(OnlySolves.class, job.getValue()))
          .as(job.getKey())
          .isCloseTo(builtIn, within(1e-8));
      assertThat(SOLVES).as(job.getKey()).hasPositiveValue();
    }
    assertThat(notices).anyMatch(notice -> notice.contains("only solves"));
  }

  @Test
  void aPluginsFactorisationAlsoGivesTheSquareRoot() throws IOException {
    var line = functionSpace(unitIntervalMesh(40), "P", 1);
    Supplier<Double> sample =
        () -> Markov.of(matern(0.5, 1).withBoundary(Boundary.ROBIN)).on(line).sample(1, 0).at(0.5);
    assertThat(with(QuartersTheMatrix.class, sample)).isCloseTo(2 * sample.get(), within(1e-12));
    assertThat(notices).isEmpty();
  }

  @Test
  void aPluginThatTakesIndefiniteMatricesHidesNoRoot() {
    assertThatThrownBy(
            () ->
                with(
                    OnlySolves.class,
                    () -> Markov.polynomial(Boundary.NEUMANN, 2500, -100, 1).on(V)))
        .hasMessageContaining("has a root at x = 50");
  }

  @Test
  void aPluginMayUseMultigrid() throws IOException {
    assertThat(with(Iterates.class, () -> massSolve("auto"))).isCloseTo(1, within(1e-8));
  }
}
