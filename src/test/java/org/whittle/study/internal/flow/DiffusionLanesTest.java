package org.whittle.study.internal.flow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Region;
import org.whittle.study.Diffusion;

class DiffusionLanesTest {
  @ParameterizedTest
  @CsvSource({
    "interval:37, 1, NODAL",
    "square:23, 1, NODAL",
    "cube:5, 1, NODAL",
    "square:23, 1, POINTWISE",
    "square:7, 3, POINTWISE",
    "cube:3, 2, POINTWISE"
  })
  void agreesWithOneSampleAtATime(String name, int degree, Diffusion.Coefficient coefficient) {
    var mesh = readMesh(name);
    var V = functionSpace(mesh, "P", degree);
    var problem =
        Diffusion.logNormal()
            .withCoefficient(coefficient)
            .withSource(3)
            .withHead(Region.tagged("left"), expression(mesh, "2 - x"))
            .withFlux(Region.tagged("right"), -0.5);
    List<FeFunction> fields = List.copyOf(spde(1.25).on(V).samples(1, 11));

    var together = problem.solveTogether(fields);

    assertThat(together).hasSize(11);
    together.forEach(
        (k, u) ->
            assertThat(u.values())
                .containsExactly(problem.solve(fields.get(k)).values(), within(1e-10)));
  }

  @Test
  void leavesOverflowsAndOtherSolversToTheOrdinaryPath() {
    var V = functionSpace(unitSquareMesh(4, 4), "P", 1);
    var fields = List.of(interpolate(constant(1000), V), interpolate(constant(1), V));

    assertThat(Diffusion.logNormal().solveTogether(fields)).containsOnlyKeys(1);
    assertThat(Diffusion.logNormal().withSolver("cg").solveTogether(fields)).isEmpty();
  }
}
