package org.whittle.form;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;

class FormulaTest {
  private final Mesh mesh = rectangleMesh(2, 3, 4, 5, 1, 1);

  /** The value at (2, 3). */
  private double value(Expr f) {
    return Assembly.nodalValues(f, functionSpace(mesh, "P", 1))[0];
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "1 + x*y; 7",
        "x[0] - x[1] - 1; -2",
        "-x^2; -4",
        "x^y^2; 512",
        "x**-1; 0.5",
        "pow(x, y) / 4 / 2; 1",
        "1/2; 0.5",
        "sin(pi/x) + ln(e); 2",
        "x < y ? 1.5e1 : .5; 15",
        "x >= y || !(y == 3); 0",
        "x != y && y > 0; 1",
        "min(x, y) * max(x, y); 6"
      })
  void formulasFollowTheUsualPrecedence(String formula, double expected) {
    assertThat(value(expression(mesh, formula))).isCloseTo(expected, within(1e-13));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "sin(x*y)",
        "cos(x)/y/x",
        "tan(x)",
        "sqrt(x)*exp(-x)",
        "ln(x)^2.5",
        "y^x",
        "asin(x/5)",
        "acos(x/5)",
        "atan(x)",
        "atan2(x, x*x+y)",
        "sinh(x)",
        "cosh(x)",
        "tanh(x)",
        "erf(x/2)",
        "abs(1-x*x)",
        "min(x*x, y*y)",
        "max(x*x, y)",
        "x < y ? x^3 : 0"
      })
  void derivativesAgreeWithDifferences(String formula) {
    DoubleUnaryOperator at =
        h -> value(expression(mesh, formula.replaceAll("\\bx\\b", "(x + h)"), Map.of("h", h)));
    assertThat(value(expression(mesh, formula).dx(0)))
        .isCloseTo((at.applyAsDouble(1e-6) - at.applyAsDouble(-1e-6)) / 2e-6, within(1e-7));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "2x; character 2",
        "sin(x; expected ')'",
        "x +; its end",
        "z; known ones are x, y",
        "exec(1); no such function",
        "pow(x); 2 arguments",
        "1,5; decimals take a point",
        "x/0; divides by zero",
        "sqrt(-1); NaN",
        "0 < x < 1; do not chain",
        "x); closes nothing",
        "1e999; too large"
      })
  void faultsAreNamed(String formula, String message) {
    assertThatThrownBy(() -> expression(mesh, formula))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(formula, message);
  }

  @Test
  void longFormulasWorkUpToTheStatedLimits() {
    assertThat(value(expression(mesh, "x+".repeat(5000) + "y").dx(0))).isEqualTo(5000);
    assertThat(value(expression(mesh, "x*y+".repeat(5000) + "y"))).isEqualTo(30_003);
    assertThatThrownBy(() -> expression(mesh, "x+".repeat(60_000) + "y"))
        .hasMessageContaining("limit is 100000");
    assertThatThrownBy(() -> expression(mesh, "(".repeat(5000)))
        .hasMessageContaining("limit of 200");
    assertThatThrownBy(() -> expression(mesh, "-".repeat(5000) + "1"))
        .hasMessageContaining("limit of 200");
  }

  /** {@code -Dfuzz.rounds=N} runs it for longer. */
  @Test
  void randomTextIsReadOrRefusedCleanly() {
    String[] parts =
        "x y z x[ ] 0 1 2.5 1e e pi ( ( ) ) + - * / ^ ** , ? : < >= == ! && || sin( pow( ln( min( sqrt( é \u00a0 ."
            .split(" ", -1);
    Random random = new Random(1);
    int read = 0;
    for (int round = 0; round < Integer.getInteger("fuzz.rounds", 20_000); round++) {
      String text =
          random
              .ints(1 + random.nextInt(9), 0, parts.length)
              .mapToObj(k -> parts[k])
              .collect(Collectors.joining());
      try {
        Expr f = expression(mesh, text);
        value(f.plus(f.dx(1)));
        read++;
      } catch (InvalidInputException e) {
        assertThat(e).as(text).hasMessageStartingWith("The formula");
      }
    }
    assertThat(read).isGreaterThan(100);
  }
}
