package org.whittle.report.internal.papers;

import static org.assertj.core.api.Assertions.*;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.whittle.TestMeshes;
import org.whittle.report.PublishedExperiment;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Sampling;

class LumpingExperimentTest {
  /** At this range the boundary adds more than the whole-space variance, so every image counts. */
  @Test
  void discreteFieldsConvergeToTheSumOverImages() {
    BoxCovariance exact = new BoxCovariance(2, 3, 1.5);
    double[] errors =
        IntStream.of(32, 64)
            .mapToDouble(
                n ->
                    exact
                        .errorsOf(
                            exact.model().on(FunctionSpace.of(TestMeshes.unit(2, n), "KMV", 2)))
                        .covariance())
            .toArray();
    assertThat(errors[1]).isLessThan(Math.min(1e-6, errors[0] / 8));
  }

  @Test
  void errorsFallWithMoreUnknownsAndALongerRange() {
    List<Map<String, Object>> runs =
        PublishedExperiment.LUMPING
            .run(true, Sampling.of(1))
            .tables()
            .getOrDefault("runs", List.of());
    var groups =
        runs.stream()
            .collect(
                Collectors.groupingBy(
                    run -> List.of(run.get("dim"), run.get("alpha"), run.get("element")),
                    Collectors.mapping(
                        run -> (Double) run.get("covarianceError"), Collectors.toList())));
    assertThat(groups).hasSize(10);
    // Each group lists the fine mesh's two ranges, and then the coarse mesh's.
    groups.forEach(
        (key, errors) ->
            assertThat(errors.get(1))
                .as(key.toString())
                .isLessThan(errors.get(0))
                .isLessThan(errors.get(3)));
  }
}
