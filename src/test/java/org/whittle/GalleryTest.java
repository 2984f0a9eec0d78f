package org.whittle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Commands.whittle;

import org.junit.jupiter.api.Test;

/** Each script of the gallery against its rate or its known value. */
class GalleryTest {
  /** The numbers that a script prints, one after the equals sign of each line. */
  private static double[] run(String name) {
    Commands.Result result = whittle("run examples/gallery/" + name + ".java");
    assertThat(result.status()).as(result.err()).isZero();
    return result
        .out()
        .lines()
        .mapToDouble(line -> Double.parseDouble(line.split(" = ", -1)[1]))
        .toArray();
  }

  @Test
  void darcyObeysTheDuality() {
    double[] printed = run("Darcy");
    assertThat(printed[0]).isCloseTo(printed[1], withinPercentage(1e-4));
    assertThat(printed[3]).as("standard error").isBetween(0.02, 0.1);
    assertThat(printed[2]).as("plain mean").isCloseTo(0, within(3 * printed[3]));
    assertThat(printed[4]).as("multilevel mean").isCloseTo(0, within(3 * 0.05));
  }

  @Test
  void stokes() {
    assertThat(run("Stokes")).containsExactly(new double[] {3, 2}, within(0.05));
  }

  @Test
  void navierStokes() {
    assertThat(run("NavierStokes")).containsExactly(new double[] {3}, within(0.05));
  }

  @Test
  void interiorPenalty() {
    assertThat(run("InteriorPenalty")).containsExactly(new double[] {2, 3, 4}, within(0.1));
  }

  @Test
  void hyperelasticity() {
    assertThat(run("Hyperelasticity")).containsExactly(new double[] {2}, within(0.1));
  }

  @Test
  void cahnHilliard() {
    double[] printed = run("CahnHilliard");
    double k2 = 4 * Math.PI * Math.PI;
    assertThat(printed[0] - 1)
        .isCloseTo(
            (1 + 0.002 * k2) / (1 + 0.002 * Math.pow(0.025 * k2, 2)) - 1, withinPercentage(0.5));
    assertThat(printed[1]).as("change of mass").isCloseTo(0, within(1e-12));
    assertThat(printed[2]).as("least fall of the energy").isPositive();
  }

  @Test
  void maxwell() {
    assertThat(run("Maxwell"))
        .containsExactly(new double[] {1, 1, 2, 4, 4, 5, 5, 8, 9, 9, 10, 10}, within(1e-3));
  }
}
