package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.Heard;

/** Version 0.1.0 wrote the file, with a fixed rule for exp(T), and found the mean. */
class CoarseRuleCheckpointTest {
  @TempDir Path folder;

  @BeforeEach
  void copy() throws IOException {
    try (InputStream old = getClass().getResourceAsStream("coarse-rule.checkpoint")) {
      Files.copy(old, folder.resolve("old"));
    }
  }

  @Test
  void itGivesItsResultsButCannotBeExtended() {
    assertThat(Heard.during(() -> assertThat(mean(0.1, 32)).isCloseTo(0.034438, within(1e-6))))
        .anyMatch(notice -> notice.contains("integrated more coarsely"));
    assertThatThrownBy(() -> mean(0.1, 64))
        .hasMessageContainingAll("cannot be extended", "32 samples");
  }

  @Test
  void anotherModelIsStillRefused() {
    assertThatThrownBy(() -> mean(0.5, 32)).hasMessageContaining("another computation");
  }

  private double mean(double tau, int samples) {
    var V = functionSpace(unitSquareMesh(2, 2), "P", 2);
    Response flow =
        T ->
            solve(
                exp(T).times(inner(grad(trialFunction(V)), grad(testFunction(V)))).times(dx),
                testFunction(V).times(dx),
                dirichletBC(V, 0.0, onBoundary()));
    try (var checkpoint = Checkpoint.open(folder.resolve("old"))) {
      return monteCarlo(
              spde(1).withKappa(1).withTau(tau),
              V,
              flow,
              Quantity.integral(),
              sampling(samples).withCheckpoint(checkpoint))
          .outcomes()
          .get(0)
          .estimate()
          .mean();
    }
  }
}
