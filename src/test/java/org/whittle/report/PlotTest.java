package org.whittle.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Grids;
import org.whittle.report.internal.draw.Axis;
import org.whittle.report.internal.draw.Canvas;
import org.whittle.report.internal.draw.Curves;
import org.whittle.space.FunctionSpace;

class PlotTest {
  private static final int BLUE = 0x0072b2;
  private static final int VERMILION = 0xd55e00;

  @Test
  void pointsLieWhereLogarithmicAxesPutThem() {
    Pixels plot =
        Pixels.of(
            Plot.of("", "h", "e").logX().logY().points("a", of(1, 10, 1e4), of(1, 1e-3, 1e-4)));
    // The axes reach 4% and 5% past the data.
    assertThat(plot.at((0.25 + 0.04) / 1.08, (0.25 + 0.05) / 1.1)).isEqualTo(BLUE);
    assertThat(plot.at(1.04 / 1.08, 0.05 / 1.1)).isEqualTo(BLUE);
    assertThat(plot.at((0.25 + 0.04) / 1.08, 0.6)).isNotEqualTo(BLUE);
  }

  @Test
  void aSlopeTakesThePreviousColourAndAPlotIsImmutable() {
    Plot data =
        Plot.of("", "", "")
            .logX()
            .logY()
            .points("", of(1, 2), of(8, 9))
            .points("", of(1, 2, 4), of(1, 4, 16));
    Plot guided = data.slope("", 2);
    assertThat(Pixels.of(guided).count(VERMILION))
        .isGreaterThan(Pixels.of(data).count(VERMILION) + 200);
  }

  static Stream<double[]> awkwardValues() {
    return Stream.of(
        of(),
        of(3),
        of(5, 5),
        of(0, -1, Double.NaN),
        of(1e-320, 1e308, Double.POSITIVE_INFINITY),
        of(-1.7e308, 1.7e308),
        of(1, 1 + 1e-15),
        of(6e6, 6e6 + 1e-3));
  }

  @ParameterizedTest
  @MethodSource("awkwardValues")
  void awkwardDataStillGiveAxes(double[] v) {
    Plot plot =
        Plot.of("t", "x", "y")
            .errorBars("a", v, v, v)
            .slope("a", 2)
            .band("a", v, v, v)
            .dashed("a", v, v)
            .verticalLine("", 0);
    assertThat(Pixels.of(plot).box().width).isCloseTo(1000, within(4));
    assertThat(Pixels.of(plot.logX().logY()).box().width).isCloseTo(1000, within(4));
  }

  @Test
  void ticksAreRoundAndKeepTheirDigits() {
    assertThat(texts(new Axis("", 0, 1, false)))
        .containsExactly("0", "0.2", "0.4", "0.6", "0.8", "1.0");
    assertThat(texts(new Axis("", 6e6, 6e6 + 1000, false))).startsWith("6000000", "6000200");
    assertThat(texts(new Axis("", 5e-4, 2, true)))
        .containsExactly("10^−3", "10^−2", "10^−1", "10^0");
    assertThat(texts(new Axis("", 0.21, 0.9, true))).hasSizeGreaterThan(2);
    assertThat(new Axis("x", 6e6, 6e6 + 0.01, false).marks(5).label()).isEqualTo("x − 6000000");
  }

  @Test
  void aMillionCellsKeepTheirSpike() {
    var space = FunctionSpace.of(Grids.box(of(0), of(1), 1_000_000), "P", 1);
    double[] values = new double[space.dim()];
    values[123_457] = 7;
    double[][] curve = Curves.sample(FeFunction.of(space, values), 0);
    assertThat(curve[1]).contains(7).hasSizeLessThan(10_000);
  }

  @Test
  void mistakesAreNamed() {
    Plot plot = Plot.of("t", "x", "y");
    assertThatThrownBy(() -> plot.line("a", of(1, 2), of(1)))
        .hasMessageContaining("2 values of x but 1");
    assertThatThrownBy(() -> plot.slope("a", 1)).hasMessageContaining("Add the series first");
    assertThatThrownBy(() -> Plot.histogram("t", "x", "y", of(0, 1), of(1, 2)))
        .hasMessageContaining("needs 3 edges");
    assertThatThrownBy(() -> plot.write(Path.of("plot.pdf")))
        .hasMessageContaining("End the name with .png");
  }

  private static List<String> texts(Axis axis) {
    return axis.marks(5).ticks().stream()
        .map(tick -> tick.text().replace(Canvas.RAISE, '^'))
        .filter(text -> !text.isEmpty())
        .toList();
  }

  private static double[] of(double... values) {
    return values;
  }
}
