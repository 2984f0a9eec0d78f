package org.whittle.inverse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;
import static org.whittle.inverse.InversionTest.FLOW;
import static org.whittle.inverse.InversionTest.PRIOR;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.field.Measurements;
import org.whittle.inverse.internal.chain.Mixing;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Checkpoint;
import org.whittle.study.Diffusion;
import org.whittle.study.Estimate;
import org.whittle.study.Outcome;
import org.whittle.study.Probability;
import org.whittle.study.Quantity;

class MarkovChainsTest {
  private final FunctionSpace V = InversionTest.square(2);
  private final Diffusion flow =
      FLOW.withCoefficient(Diffusion.Coefficient.NODAL).withWell(-1, 0.5, 0.5);
  private final Measurements heads =
      Measurements.of(List.of(new double[] {0.5, 0.5}), new double[] {0.2});
  private final Inversion problem = inversion(PRIOR, flow, heads, 0.1);
  private final List<Quantity> quantities =
      List.of((T, u) -> T.value(4), Quantity.valueAt(0.75, 0.25));

  @Test
  void theChainsAgreeWithPriorSamplesWeightedByTheirLikelihood() {
    assertThat(V.dofCoordinates()[4]).containsExactly(0.5, 0.5);
    Quantity miss = (T, u) -> Math.pow((u.value(4) - 0.2) / 0.1, 2);
    List<Quantity> asked = List.of(quantities.get(0), miss, (T, u) -> T.value(4) > 0 ? 1 : 0);
    List<Quantity> weighted =
        Stream.concat(asked.stream(), Stream.<Quantity>of((T, u) -> 1))
            .<Quantity>map(q -> (T, u) -> Math.exp(-miss.of(T, u) / 2) * q.of(T, u))
            .toList();
    List<Outcome> sums = monteCarlo(PRIOR, V, flow, weighted, sampling(40_000)).outcomes();
    double total = sums.get(3).estimate().mean();

    var chains = MarkovChains.run(problem, V, flow, asked, heads.points(), sampling(24_000));
    assertThat(chains.mixed()).isTrue();
    for (int q = 0; q < asked.size(); q++) {
      Estimate exact = sums.get(q).estimate();
      Estimate found = chains.outcomes().get(q).estimate();
      assertThat(found.mean())
          .isCloseTo(
              exact.mean() / total,
              within(4 * Math.hypot(found.standardError(), exact.standardError() / total)));
    }
    Outcome outcome = chains.outcomes().get(0);
    Probability above = outcome.exceedance(0);
    assertThat(
            (above.high() - above.low())
                / 3.92
                / chains.outcomes().get(2).estimate().standardError())
        .isCloseTo(1, within(0.05));
    assertThat(chains.predictions().get(0).mean())
        .isCloseTo(outcome.estimate().mean(), within(1e-12));
    assertThat(chains.predictions().get(0).sd())
        .isCloseTo(outcome.standardDeviation(), within(1e-12));
    assertThat(monteCarlo(problem, V, flow, miss, sampling(2000)).estimate().low())
        .as("the Laplace approximation, which the chains must correct")
        .isGreaterThan(1.3 * sums.get(1).estimate().mean() / total);
  }

  @Test
  void anExtendedRunOnOtherThreadsHasTheDigitsOfAnUnbrokenOne(@TempDir Path folder) {
    List<String> notices = new ArrayList<>();
    BiFunction<List<Quantity>, Integer, MarkovChains> saved =
        (asked, steps) -> {
          try (var checkpoint = Checkpoint.open(folder.resolve("chains"))) {
            return Notices.redirect(
                notices::add,
                () ->
                    markovChains(
                        problem, V, flow, asked, sampling(steps).withCheckpoint(checkpoint)));
          }
        };
    Probability never =
        Parallel.withThreads(1, () -> saved.apply(quantities, 100))
            .outcomes()
            .get(0)
            .exceedance(99);
    assertThat(notices).anyMatch(notice -> notice.startsWith("The chains have NOT mixed"));
    assertThat(never.high()).as("wider than for 104 independent samples").isGreaterThan(0.04);
    MarkovChains extended = Parallel.withThreads(3, () -> saved.apply(quantities, 600));
    assertThat(notices).contains("Resuming the chains after 104 steps.");
    MarkovChains unbroken =
        Notices.redirect(
            notices::add, () -> markovChains(problem, V, flow, quantities, sampling(600)));
    assertThat(extended.traces(1)).isDeepEqualTo(unbroken.traces(1));
    assertThat(extended.solutionStandardDeviation().values())
        .isEqualTo(unbroken.solutionStandardDeviation().values());
    assertThatThrownBy(() -> saved.apply(quantities, 300))
        .hasMessageContaining("already holds 600 steps");
    assertThatThrownBy(() -> saved.apply(List.of(quantities.get(0), Quantity.integral()), 900))
        .hasMessageContaining("another computation");
  }

  /** x' = r x + noise has the autocorrelation time (1 + r) / (1 - r). */
  @Test
  void theDiagnosticsKnowAnAutoregressionAndAStrayChain() {
    Random random = new Random(1);
    int n = 5000;
    double[] values =
        DoubleStream.iterate(0, x -> 0.8 * x + 0.6 * random.nextGaussian()).limit(8L * n).toArray();
    assertThat(Mixing.effectiveSamples(values, 8) / (8 * n / 9.0)).isCloseTo(1, within(0.15));
    assertThat(Mixing.rHat(values, 8)).isCloseTo(1, within(0.01));
    IntStream.range(0, n).forEach(i -> values[i] *= 4);
    assertThat(Mixing.rHat(values, 8)).as("a chain with another spread").isGreaterThan(1.05);
    IntStream.range(0, n).forEach(i -> values[i] = values[i] / 4 + 2);
    assertThat(Mixing.rHat(values, 8)).as("a chain with another mean").isGreaterThan(1.1);
    assertThat(Mixing.effectiveSamples(values, 8)).isLessThan(50);
  }
}
