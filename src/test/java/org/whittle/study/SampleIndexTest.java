package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.whittle.space.FunctionSpace;

class SampleIndexTest {
  private final FunctionSpace V = functionSpace(unitIntervalMesh(4), "P", 1);

  @Test
  void aPlainRunCountsFromZero() {
    var run =
        monteCarlo(
            spde(1),
            V,
            Response.indexed((T, index) -> T.map(value -> (double) index)),
            List.of(
                Quantity.integral(),
                Quantity.named(
                    "square", Quantity.indexed((T, u, index) -> u.value(0) * (double) index))),
            sampling(100));
    assertThat(run.estimate().mean()).isCloseTo(49.5, within(1e-10));
    assertThat(run.outcomes().get(1).estimate().mean()).isCloseTo(99 * 199 / 6.0, within(1e-9));
    assertThat(run.solutionMean().value(2)).isCloseTo(49.5, within(1e-10));
  }

  @Test
  void onlyTheTwoSidesOfADifferenceShareAnIndex() {
    Map<Long, List<Integer>> sizes = new ConcurrentHashMap<>();
    var run =
        multilevelMonteCarlo(
            spde(1),
            V,
            Response.indexed(
                (T, index) -> {
                  sizes
                      .computeIfAbsent(index, i -> new CopyOnWriteArrayList<>())
                      .add(T.space().mesh().numCells());
                  double own = new SplittableRandom(index).nextDouble();
                  return T.map(value -> own);
                }),
            Quantity.integral(),
            multilevel(0.01));
    assertThat(run.estimate().mean()).isCloseTo(0.5, within(0.03));
    assertThat(run.levels().get(1).variance()).isLessThan(1e-25);
    assertThat(sizes.values())
        .allMatch(seen -> seen.size() == 1 || (seen.size() == 2 && seen.get(0) == 2 * seen.get(1)));
  }
}
