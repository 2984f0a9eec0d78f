package org.whittle.form;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.Commands;
import org.whittle.Reference;
import org.whittle.TestMeshes;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

class UflTest {
  private static final Mesh MESH =
      TestMeshes.irregular(2, 2, 1)
          .withFacetTag(1, "left", onBoundary(x -> near(x[0], 0)))
          .withFacetTag(2, "top", onBoundary(x -> near(x[1], 1)));
  private static final FunctionSpace V = functionSpace(MESH, "P", 2);
  private static final Map<String, ?> NAMES =
      Map.of(
          "u",
          trialFunction(V),
          "v",
          testFunction(V),
          "f",
          interpolate(expression(MESH, "x*y"), V),
          "k",
          3,
          "b",
          new double[] {1, 2});

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "-2**2*dx | -4",
        "2**-1*k*dx/3 | 0.5",
        "2*(f*dx + 1*ds) | 8.5",
        "x[0]*(ds(1) + ds('top')) | 0.5",
        "1*ds((1, 2)) | 2",
        "ufl.dot(b, x)*ufl.dx(domain=mesh) | 1.5",
        "f.dx(0, 1)*dx(metadata={'quadrature_degree': 1}) | 1",
        "det(inv(as_matrix([[2, 1], [0, 2]])))*dx | 0.25",
        "(as_matrix(((1, 2), (3, 4))).T*b)[1]*dx | 10",
        "nabla_grad(as_vector([x[1], 0]))[1, 0]*dx | 1",
        "curl(as_vector([-x[1], x[0]]))*dx | 2",
        "curl(f)[1]*dx | -0.5",
        "tr(dev(outer(b, b)))*dx + skew(outer(b, x))[0, 1]*dx | -0.25",
        "conditional(And(k > 2, Not(k == 4)), 5, 6)*dx | 5",
        "b**2*dx | 5",
        "perp(b)[0]*dx | -2",
        "f*dP(0.5, 0.25) | 0.125",
        "a = f*f; a*dx == 0 | 0.1111111111111111",
        "det(as_tensor([[1, 2, 3], [0, 4, 5], [1, 0, 6]]))*dx | 22",
        "inv(as_tensor([[1, 2, 3], [0, 4, 5], [1, 0, 6]]))[0, 1]*22*dx | -12",
        "cross(as_vector([1, 0, 0]), as_vector([0, 1, 0]))[2]*dx | 1",
        "action(action(adjoint(u.dx(0)*v*dx), f), x[0]) | 0.25",
        "derivative(f**3*dx, f, x[0]) | 0.25",
        "action(rhs((u - k)*v*dx), 1) | 3",
        "action(action(lhs((u - k)*v/2*dx), f), 1) | 0.125"
      })
  void spellingsHaveTheirValues(String text, double value) {
    assertThat(assembleScalar(form(text, NAMES))).isCloseTo(value, within(1e-12));
  }

  @Test
  void linesCommentsAndContinuationsAreAsInPython() {
    assertThat(
            assembleScalar(
                form(
                    """
    # an area
    a = 2   # twice
    c = (a
         + 1)
    c*dx \\
      + a*ds
    """,
                    NAMES)))
        .isCloseTo(11, within(1e-12));
    assertThat(assembleScalar(form("a = 2\n(a + 1)*dx", NAMES))).isCloseTo(3, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "grad(u)*grad(v)*dx | 7 | Use inner",
        "u*v*dx + v | 7 | no measure",
        "u*v | 0 | ends in *dx",
        "inner(gard(u), grad(v))*dx | 6 | Did you mean grad?",
        "f^2*v*dx | 1 | **",
        "y*v*dx | 0 | x[1]",
        "u*v*dS | 3 | restriction",
        "avg(f)*v*dx | 8 | dS",
        "jump(v)*h*dS | 9 | such as h",
        "avg(avg(v))*dS | 0 | already",
        "dx*v | 2 | comes last",
        "2 v*dx | 2 | needs its *",
        "v*ds(7) | 1 | No facet has",
        "u*u*v*dx | 1 | linear",
        "v*dx(degre=2) | 2 | degree",
        "f(2)*v*dx | 0 | cannot be called",
        "v*dP(2, 2) | 1 | outside",
        "g*v*dx | 0 | The names are b, f, k, u, v"
      })
  void aMistakeGetsACaretAndAHint(String text, int place, String hint) {
    assertThatThrownBy(() -> form(text, NAMES))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(hint)
        .hasMessageEndingWith("\n  " + text + "\n  " + " ".repeat(place) + "^");
  }

  @Test
  void noLineIsDroppedOrJoinedByGuess() {
    assertThatThrownBy(() -> form("u*v*dx\nu*v*ds", NAMES)).hasMessageContaining("would be lost");
    assertThatThrownBy(() -> form("k = 2\n-k*v*dx", NAMES)).hasMessageContaining("Indent it");
    for (String text :
        List.of("a = v*dx\n  - v*ds\na", "a = v*dx\na\n- v*ds", "a = v*ds\n(-a + v*dx)")) {
      assertThat(Arrays.stream(assembleVector(form(text, NAMES)).getData()).sum())
          .as(text)
          .isCloseTo(1 - 4, within(1e-12));
    }
  }

  @Test
  void sizeAndDepthAreLimited() {
    for (String text :
        List.of(
            "1+".repeat(60_000) + "1",
            "(".repeat(5000),
            "-".repeat(5000) + "v",
            "[".repeat(5000),
            "grad(".repeat(150) + "sin(f)" + ")".repeat(150),
            "sin(f*x[0])" + ".dx(0)".repeat(200),
            "a = b; " + "a = outer(a, a); ".repeat(20),
            "a = v*dx; " + "a = a + a; ".repeat(40),
            "a = [f, f]; " + "a = [a, a]; ".repeat(40) + "as_tensor(a)",
            "Identity(100000)",
            "1/0*v*dx",
            "ln(0)*v*dx")) {
      assertThatThrownBy(() -> form(text, NAMES))
          .as(text.substring(0, 8))
          .isInstanceOf(InvalidInputException.class);
    }
  }

  @Test
  void anyTextGivesAFormOrAClearError() {
    String[] tokens =
        "u v f k b x n h dx ds dS dP grad div inner dot jump avg det inv as_vector Identity conditional derivative lhs rhs action Constant dev perp len mesh ( ( ( ) ) ) [ ] { } , , * * * + - / ** == < = ; . T : '+' \" 0 1 2 -1 0.5 1e999 degree # \\ \n \u00e9"
            .split(" ", -1);
    List<String> valid =
        List.of(
            "inner ( grad ( u ) , grad ( v ) ) * dx - f * v * ds ( 1 )",
            "dot ( jump ( u , n ) , avg ( grad ( v ) ) ) / avg ( h ) * dS",
            "a = as_vector ( [ f , x [ 0 ] ] ) ; det ( grad ( a ) . T ) ** 2 * v * dx ( degree = 2 )",
            "derivative ( conditional ( f < 1 , f , k ) * dP ( 0.5 , 0.5 ) , f )");
    Random random = new Random(1);
    int accepted = 0;
    for (int trial = 0; trial < 20_000; trial++) {
      List<String> words = new ArrayList<>(List.of(valid.get(trial % valid.size()).split(" ", -1)));
      for (int slips = random.nextInt(4); slips >= 0; slips--) {
        int at = random.nextInt(words.size());
        words.set(
            at,
            (random.nextBoolean() ? "" : words.get(at) + " ")
                + (random.nextInt(4) == 0 ? "" : tokens[random.nextInt(tokens.length)]));
      }
      String text = String.join(" ", words);
      try {
        assertThat(form(text, NAMES).toString()).contains("a form of rank");
        accepted++;
      } catch (InvalidInputException e) {
        assertThat(e.getMessage()).as(text).startsWith("The form fails at").endsWith("^");
      }
    }
    assertThat(accepted).isBetween(100, 10_000);
  }

  @Test
  void formsPrintInTheirOwnSyntax() {
    assertThat(rhs(form("u*v*dx - (-1)*v*ds + (f + 1)*(-2)*v*dx", NAMES)).toString())
        .contains("-v*ds", "(f + 1)*2*v*dx")
        .doesNotContain("--", "*-", "- (f", "-(f");
    assertThat(form("(dot(grad(u), grad(v)) + exp(f)*u*v)*dx - k*v*ds(1)", NAMES).toString())
        .startsWith(
            "(u.dx(0)*v.dx(0) + u.dx(1)*v.dx(1) + exp(f)*u*v)*dx - 3*v*ds(1): a form of rank 2 on P2");
  }

  /** The values of the forms are DOLFIN's, and those on other cells scikit-fem's. */
  @ParameterizedTest
  @ValueSource(strings = {"form-cases", "cell-cases"})
  void theReferenceCasesHold(String cases, @TempDir Path folder) throws IOException {
    Path script =
        Files.copy(
            Path.of("src/test/resources/reference/FormCases.java.txt"),
            folder.resolve("FormCases.java"));
    Path table = Path.of("src/test/resources/reference/" + cases + ".tsv");
    Map<String, String> found =
        Commands.whittle("run", script, table)
            .out()
            .lines()
            .map(line -> line.split("\t", 2))
            .collect(Collectors.toMap(cells -> cells[0], cells -> cells[1]));
    for (Reference.Row row : Reference.table(cases)) {
      // Some rows read meshes that are not part of the project.
      if (!row.text("mesh").contains("..")) {
        assertThat(Double.parseDouble(found.get(row.text("name"))))
            .as(row.text("name"))
            .isCloseTo(row.number("value"), withinPercentage(1e-6));
      }
    }
  }
}
