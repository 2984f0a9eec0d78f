package org.whittle.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.Heard;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.Expr;
import org.whittle.form.Measure;

class RegionTest {
  @ParameterizedTest
  @CsvSource({"1e-12,0", "1e-30,0", "1e-12,1", "1,0.1", "1e-6,6329700", "1e9,-1e9"})
  void facesAndPointsAreFoundAtAnyScaleAndOffset(double side, double low) {
    double high = low + side;
    Mesh mesh = boxMesh(low, low, low, high, high, high, 3, 3, 3);
    double rounded = high + Math.max(Math.ulp(high), 1e-15 * side);
    Region face = onBoundary(x -> near(x[0], rounded));
    assertThat(face.facets(mesh).count()).isEqualTo(18);
    assertThat(DirichletBC.of(functionSpace(mesh, "P", 2), Expr.of(1), face).dofs()).hasSize(49);
    assertThat(mesh.locator().find(rounded, low, low + side / 2)).isPresent();
    assertThat(mesh.locator().find(high + side / 10, low, low)).isEmpty();
  }

  @Test
  void theSidesOfAThinLayerAreToldApart() {
    Mesh layer = rectangleMesh(0, 0, 1, 1e-12, 4, 1);
    assertThat(onBoundary(x -> near(x[1], 0)).facets(layer).count()).isEqualTo(4);
  }

  @Test
  void interiorFacetsUnderDsGetANotice() {
    Mesh mesh =
        Mesh.builder(2, new double[] {0, 0, 1, 0, 1, 1, 0, 1}, 2, new int[] {0, 1, 2, 0, 2, 3})
            .tagEntities(1, 1, "river", new int[] {0, 1, 0, 2})
            .tagEntities(1, 2, "shore", new int[] {2, 3})
            .build();
    for (String tag : List.of("river", "shore")) {
      Measure ds = Measure.BOUNDARY.over(onBoundary(tag));
      List<String> notices =
          Heard.during(
              () ->
                  assertThat(Assembly.scalar(Expr.of(1).on(mesh).times(ds)))
                      .isCloseTo(1, within(1e-14)));
      assertThat(notices)
          .hasSize(tag.equals("river") ? 1 : 0)
          .allMatch(notice -> notice.contains("\"river\", 50% are interior"));
    }
    var flow = logNormalDiffusion().withHead(onBoundary(), 0);
    assertThat(
            Heard.during(
                () -> flow.fluxThrough(onBoundary("river")).check(functionSpace(mesh, "P", 1))))
        .singleElement()
        .asString()
        .contains("river", "interior");
  }

  @Test
  void pointsOutsideAreCountedAndTheFirstAreNamed() {
    List<double[]> points = IntStream.range(0, 10).mapToObj(i -> new double[] {i}).toList();
    assertThatThrownBy(() -> functionSpace(unitIntervalMesh(2), "P", 1).evaluationAt(points))
        .hasMessageContainingAll("8 of the 10 points", "Index 2:", "Index 6:", "3 more");
  }
}
