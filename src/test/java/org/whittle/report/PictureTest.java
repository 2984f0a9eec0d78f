package org.whittle.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.expression;
import static org.whittle.Whittle.functionSpace;
import static org.whittle.Whittle.interpolate;
import static org.whittle.Whittle.plot;
import static org.whittle.Whittle.unitCubeMesh;
import static org.whittle.Whittle.unitIntervalMesh;
import static org.whittle.Whittle.unitSquareMesh;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.TestMeshes;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.report.internal.draw.Curves;
import org.whittle.report.internal.draw.Palette;
import org.whittle.report.internal.draw.Raster;
import org.whittle.report.internal.draw.Scene;
import org.whittle.report.internal.draw.View;
import org.whittle.space.FunctionSpace;

class PictureTest {
  @Test
  void aQuadraticIsDrawnAtItsDegreeWithEqualAspectOnMapCoordinates() {
    Mesh mesh = Grids.box(new double[] {6e6, 0}, new double[] {6e6 + 2, 1}, 1, 1);
    Pixels picture = Pixels.of(Picture.of("", function(mesh, 2, "4*y*(1 - y)")));
    assertThat(picture.box().getWidth() / picture.box().getHeight()).isCloseTo(2, within(0.03));
    // Viridis at 1 and at 3/4; the function is 0 at every vertex.
    assertColour(picture.at(0.3, 0.5), 0xfde725);
    assertColour(picture.at(0.8, 0.25), 0x5ec962);
  }

  /** The cells lie between y = 0.3 x^2 and 1 more, in a box of height 1.3. */
  @ParameterizedTest
  @ValueSource(strings = {"square:1", "quads:1"})
  void curvedCellsAreDrawnCurved(String grid) {
    Mesh mesh = TestMeshes.bent(grid, 2);
    Pixels picture = Pixels.of(Picture.of("", function(mesh, 2, "y - 0.3*x*x")).withRange(0, 1));
    assertColour(picture.at(0.5, 0.575 / 1.3), 0x21918c);
    assertColour(picture.at(0.5, 1.11 / 1.3), 0xffffff);
    assertThat(picture.at(0.5, 0.11 / 1.3)).isNotEqualTo(0xffffff);
  }

  @Test
  void bothSignsGiveDivergingColoursWithYUpwards() {
    Pixels picture = Pixels.of(Picture.of("", function(unitSquareMesh(3, 3), 1, "y - 0.2")));
    assertColour(picture.at(0.5, 0.2), 0xf7f7f7);
    assertColour(picture.at(0.5, 0.84), 0xb2182b);
    assertColour(picture.at(0.5, 0.04), 0xd1e5f0);
  }

  @Test
  void withMeshDarkensTheCellsBordersAlone() {
    Picture plain = Picture.of("", function(unitSquareMesh(2, 2), 1, "2")).withRange(0, 2);
    Pixels lined = Pixels.of(plain.withMesh());
    assertColour(lined.at(0.4, 0.1), 0xfde725);
    assertThat(lined.count(0xfde725)).isLessThan(Pixels.of(plain).count(0xfde725) - 2000);
  }

  @Test
  void holesStayBlankAndMeasurementsTakeTheMapsColours() {
    Mesh triangle =
        Mesh.builder(2, new double[] {0, 0, 1, 0, 0, 1}, 2, new int[] {0, 1, 2}).build();
    Pixels picture =
        Pixels.of(
            Picture.of("", function(triangle, 1, "0"))
                .withRange(0, 2)
                .withPoints(List.of(new double[] {0.5, 0.5}), new double[] {1}));
    assertColour(picture.at(0.8, 0.8), 0xffffff);
    assertColour(picture.at(0.2, 0.2), 0x440154);
    assertColour(picture.at(0.5, 0.5), 0x21918c);
  }

  @Test
  void theCutAwayShowsThreeInnerWallsAndNothingInFrontOfThem() {
    Mesh cube = unitCubeMesh(3, 4, 5);
    View view = new View(cube, List.of(), 0);
    Raster raster = Scene.rasterise(cube, view);
    for (double[] x :
        new double[][] {
          {0.5, 0.3, 0.7}, {0.7, 0.5, 0.8}, {0.8, 0.2, 0.5}, {0.2, 0.6, 1}, {1, 0.7, 0.2}
        }) {
      double[] place = view.project(x);
      int pixel = ((int) place[1]) * raster.width + (int) place[0];
      assertThat(cube.point(raster.cell[pixel], raster.barycentric(pixel)))
          .containsExactly(x, within(0.005));
    }
  }

  @Test
  void aMeshShowsItsTags() {
    Mesh mesh = unitSquareMesh(2, 2).withCellTag(1, "left", x -> x[0] < 0.5);
    Pixels picture = Pixels.of(Picture.of("", mesh));
    // The four sides have the first colours; this is the fifth, paled.
    assertColour(picture.at(0.15, 0.4), Palette.mix(0xffffff, 0xe69f00, 0.35));
    assertColour(picture.at(0.65, 0.4), 0xeef1f4);
  }

  @Test
  void aBrokenFunctionShowsItsJumps() {
    FeFunction steps =
        FeFunction.of(functionSpace(unitIntervalMesh(2), "DG", 0), new double[] {1, 3});
    assertThat(Arrays.toString(Curves.sample(steps, 0)[1]))
        .isEqualTo("[NaN, 1.0, 1.0, NaN, 3.0, 3.0]");
  }

  @Test
  void vectorsGetArrows() {
    FunctionSpace space = functionSpace(unitSquareMesh(1, 1), "P", 1);
    Pixels vector =
        Pixels.of(
            Picture.of("", FeFunction.of(space.vector(2), new double[] {3, 4, 3, 4, 3, 4, 3, 4})));
    Pixels scalar = Pixels.of(Picture.of("", FeFunction.of(space, new double[] {5, 5, 5, 5})));
    assertThat((double) vector.count(0x21918c) / scalar.count(0x21918c)).isBetween(0.7, 0.95);
  }

  @Test
  void mistakesAreNamed() {
    Picture picture = Picture.of("", unitSquareMesh(1, 1));
    assertThatThrownBy(() -> picture.withRange(2, 1)).hasMessageContaining("from 2 to 1");
    assertThatThrownBy(() -> picture.withPoints(List.of(new double[] {1})))
        .hasMessageContaining("2 finite coordinates");
    assertThatThrownBy(() -> plot("mesh.pdf", unitSquareMesh(1, 1))).hasMessageContaining(".png");
  }

  private static FeFunction function(Mesh mesh, int degree, String formula) {
    return interpolate(expression(mesh, formula), functionSpace(mesh, "P", degree));
  }

  private static void assertColour(int actual, int expected) {
    for (int shift = 0; shift < 24; shift += 8) {
      assertThat((actual >> shift) & 255)
          .as("%06x against %06x", actual, expected)
          .isCloseTo((expected >> shift) & 255, within(8));
    }
  }
}
