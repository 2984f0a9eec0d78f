package org.whittle.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.TestMeshes;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class WhiteNoiseTest {
  /** Each entry's sample covariance lies within five standard errors. */
  @Test
  void theLoadHasTheMassMatrixAsItsCovariance() {
    int n = 64_000;
    List<double[]> loads =
        new Noise(3, 0, n)
            .load(functionSpace(unitIntervalMesh(2), "P", 1)).stream()
                .flatMap(b -> b.toColumns().stream())
                .toList();
    double[][] mass = {{2, 1, 0}, {1, 4, 1}, {0, 1, 2}};
    for (int k = 0; k < 9; k++) {
      int i = k / 3;
      int j = k % 3;
      double covariance = 12 * loads.stream().mapToDouble(b -> b[i] * b[j]).average().orElseThrow();
      assertThat(covariance)
          .isCloseTo(
              mass[i][j],
              within(5 * Math.sqrt((mass[i][i] * mass[j][j] + mass[i][j] * mass[i][j]) / n)));
    }
  }

  @ParameterizedTest
  @CsvSource({"1,P,4", "2,P,2", "2,KMV,3", "3,P,1", "3,DG,2"})
  void oneRealisationDrivesEveryLevelAndDegree(int dim, String family, int degree) {
    Mesh coarse = TestMeshes.irregular(dim, 2, 1);
    Mesh fine = refine(refine(coarse));
    Expr noise = whiteNoise(fine, 42, 37);
    Noise batch = new Noise(42, 32, 9);
    for (Mesh mesh : List.of(fine, fine.parent().orElseThrow(), coarse)) {
      FunctionSpace V = functionSpace(mesh, family, degree);
      double[] load = assembleVector(noise.times(testFunction(V)).times(dx)).getData();
      assertThat(batch.load(V).get(0).column(5)).containsExactly(load, within(1e-11));
      // The integral against x is the same however it is written.
      double[] x = interpolate(expression(mesh, "x"), V).values();
      assertThat(IntStream.range(0, x.length).mapToDouble(i -> x[i] * load[i]).sum())
          .isCloseTo(assembleScalar(noise.times(expression(fine, "x")).times(dx)), within(1e-11));
    }
  }

  @Test
  void aLocalRefinementSharesItsNoiseAndItsFieldWithItsParent() {
    Mesh coarse = unitSquareMesh(8, 8);
    Mesh fine = refine(refine(coarse, cell -> cell % 3 == 0), cell -> cell % 5 == 0);
    Noise batch = new Noise(42, 0, 1);
    batch.load(functionSpace(fine, "P", 2));
    FunctionSpace V = functionSpace(coarse, "P", 2);
    double[] load = batch.load(V).get(0).column(0);
    double[] xy = interpolate(expression(coarse, "x*y"), V).values();
    assertThat(IntStream.range(0, xy.length).mapToDouble(i -> xy[i] * load[i]).sum())
        .isCloseTo(
            assembleScalar(whiteNoise(fine, 42, 0).times(expression(fine, "x*y")).times(dx)),
            within(1e-11));
    Surroundings around = new Surroundings(List.of(0.5, 0.5), 0.1);
    assertThat(around.of(fine).levelsBelow(around.of(coarse))).isPositive();
    assertThat(around.of(fine).numCells()).isLessThan(2 * around.of(coarse).numCells());
  }
}
