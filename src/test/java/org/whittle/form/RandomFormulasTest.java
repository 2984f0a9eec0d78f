package org.whittle.form;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.expression;
import static org.whittle.Whittle.functionSpace;
import static org.whittle.Whittle.rectangleMesh;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.whittle.assembly.Assembly;
import org.whittle.mesh.Mesh;

/**
 * Writes well-formed formulas with no more brackets than precedence needs, and works out their
 * values and slopes on the way. {@code -Dfuzz.rounds=N} runs it for longer.
 */
class RandomFormulasTest {
  private static final double X = 0.7;
  private static final double Y = 1.3;

  private enum Binding {
    CHOICE,
    SUM,
    PRODUCT,
    SIGN,
    POWER,
    ATOM
  }

  /** A formula with its value and its derivative in x at (X, Y). */
  private record Term(String text, Binding binding, double value, double slope) {
    String in(Binding place) {
      return binding.compareTo(place) < 0 ? "(" + text + ")" : text;
    }
  }

  private final Random random = new Random(1);

  @Test
  void valuesAndDerivativesAreThoseOfPlainArithmetic() {
    Mesh mesh = rectangleMesh(X, Y, 2, 2, 1, 1);
    var V = functionSpace(mesh, "P", 1);
    for (int round = 0; round < Integer.getInteger("fuzz.rounds", 20_000) / 20; round++) {
      Term term = term(1 + random.nextInt(5));
      Expr f = expression(mesh, term.text());
      assertThat(Assembly.nodalValues(f, V)[0])
          .as(term.text())
          .isCloseTo(term.value(), within(1e-9 * (1 + Math.abs(term.value()))));
      assertThat(Assembly.nodalValues(f.dx(0), V)[0])
          .as("d/dx of " + term.text())
          .isCloseTo(term.slope(), within(1e-8 * (1 + Math.abs(term.slope()))));
    }
  }

  /** Draws again until the term is of moderate size, which keeps rounding small. */
  private Term term(int depth) {
    while (true) {
      Term term = depth == 0 ? leaf() : combine(term(depth - 1), term(random.nextInt(depth)));
      if (Math.abs(term.value()) < 30 && Math.abs(term.slope()) < 300) {
        return term;
      }
    }
  }

  private Term leaf() {
    int k = random.nextInt(7);
    return k < 3
        ? new Term(String.valueOf(k), Binding.ATOM, k, 0)
        : k < 5
            ? new Term(k == 3 ? "x" : "x[0]", Binding.ATOM, X, 1)
            : new Term(k == 5 ? "y" : "13e-1", Binding.ATOM, Y, 0);
  }

  private Term combine(Term a, Term b) {
    double u = a.value();
    double v = b.value();
    double du = a.slope();
    double dv = b.slope();
    boolean positive = u > 0.01;
    boolean apart = Math.abs(u - v) > 0.01;
    return switch (random.nextInt(14)) {
      case 0 ->
          new Term(a.in(Binding.SUM) + " + " + b.in(Binding.PRODUCT), Binding.SUM, u + v, du + dv);
      case 1 ->
          new Term(a.in(Binding.SUM) + "-" + b.in(Binding.PRODUCT), Binding.SUM, u - v, du - dv);
      case 2 ->
          new Term(
              a.in(Binding.PRODUCT) + "*" + b.in(Binding.SIGN),
              Binding.PRODUCT,
              u * v,
              du * v + u * dv);
      case 3 ->
          Math.abs(v) < 0.01
              ? a
              : new Term(
                  a.in(Binding.PRODUCT) + "/" + b.in(Binding.SIGN),
                  Binding.PRODUCT,
                  u / v,
                  (du * v - u * dv) / (v * v));
      case 4 -> new Term("-" + a.in(Binding.SIGN), Binding.SIGN, -u, -du);
      case 5 ->
          !positive
              ? a
              : new Term(
                  a.in(Binding.ATOM) + "^" + b.in(Binding.SIGN),
                  Binding.POWER,
                  Math.pow(u, v),
                  Math.pow(u, v) * (v * du / u + Math.log(u) * dv));
      case 6 -> new Term(a.in(Binding.ATOM) + "**3", Binding.POWER, u * u * u, 3 * u * u * du);
      case 7 -> call("sin", a.text(), Math.sin(u), Math.cos(u) * du);
      case 8 -> call("exp", a.text(), Math.exp(u), Math.exp(u) * du);
      case 9 -> !positive ? a : call("ln", a.text(), Math.log(u), du / u);
      case 10 -> !positive ? a : call("sqrt", a.text(), Math.sqrt(u), du / (2 * Math.sqrt(u)));
      case 11 ->
          !positive
              ? a
              : call(
                  "atan2",
                  a.text() + "," + b.text(),
                  Math.atan2(u, v),
                  (v * du - u * dv) / (u * u + v * v));
      case 12 ->
          !apart ? a : call("max", a.text() + ", " + b.text(), Math.max(u, v), u > v ? du : dv);
      default -> {
        String test = a.in(Binding.SUM) + " >= " + b.in(Binding.SUM) + " && y > 0 || !y";
        yield !apart
            ? a
            : new Term(
                test + " ? " + b.text() + " : " + a.text(),
                Binding.CHOICE,
                u > v ? v : u,
                u > v ? dv : du);
      }
    };
  }

  private static Term call(String name, String arguments, double value, double slope) {
    return new Term(name + "(" + arguments + ")", Binding.ATOM, value, slope);
  }
}
