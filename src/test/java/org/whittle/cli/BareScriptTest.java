package org.whittle.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.whittle.Commands.whittle;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.Commands;

class BareScriptTest {
  private static final String FORMS =
      "var V = functionSpace(readMesh(\"square:2\"), \"P\", 1);\nvar u = trialFunction(V);\nvar v = testFunction(V);\n";

  @TempDir Path folder;

  private Commands.Result run(String source, Object... args) throws IOException {
    // The name is that of an imported class.
    Path script = Files.writeString(folder.resolve("Mesh.java"), source);
    return whittle("run", Stream.concat(Stream.of(script), Stream.of(args)).toArray());
  }

  @Test
  void statementsMixWithImportsMethodsAndTypes() throws IOException {
    Commands.Result result =
        run(
            """
            /* class Fake { void main( */
            import java.time.Duration;
            static int[] calls = {0};
            record Pair(int a, Mesh mesh) {}
            int[] sizes = {1, 2};
            private <T> List<T> twice(T x) throws Exception { calls[0]++; return List.of(x, x); }
            char brace = '}'; // void comment() {
            String text = \"""
                \\\"""; void text() { "
                \""";
            if (sizes[0] > 1) { brace = '{'; }
            else if (args.length == 1) { sizes[1] = Integer.parseInt(args[0]); }
            import java.math.BigInteger;
            class Box { int cells(Pair p) { return p.mesh().numCells() + later(); } }
            System.out.print(twice(new Box().cells(new Pair(1, unitIntervalMesh(sizes[1])))) + " " + calls[0]
                + " " + Duration.ofMinutes(1).toSeconds() + " " + BigInteger.TEN + " " + sqrt(4.0) + brace);
            @SuppressWarnings({"unused"}) static int later() { return 100; }
            // the end""",
            7);
    assertThat(result.out()).as(result.err()).isEqualTo("[107, 107] 1 60 10 2.0}");
    assertThat(run("void main() { System.out.print(H1); }").out()).isEqualTo("H1");
  }

  @Test
  void failuresNameTheFilesOwnLines() throws IOException {
    Commands.Result result =
        run(
            "import java.io.*;\r\nMesh grid(int n) {\r\n  return unitSquareMesh(n, 1);\r\n}\r\n\r\ngrid(0);");
    assertThat(result.err()).containsSubsequence("at least 1 cell", "Mesh.java:3", "Mesh.java:6");
    assertThat(run("int n = 1;\nint f() { return n; }\nimport no.Such;").err())
        .contains("Mesh.java:3: error: package no does not exist");
    assertThat(run("int n = 1;\nint f() { return n; }").err())
        .contains(
            "Mesh.java:2: error",
            "int f() { return n; }\n                 ^",
            "Pass n as an argument")
        .doesNotContain("WhittleScript");
    assertThat(run("int n = 1;\nif (n > 0) {\n").err()).contains("Mesh.java:2: error");
    assertThat(run("// nothing").err()).contains("no statements");
  }

  @Test
  void pythonsOperatorsPointToTheWayOut() throws IOException {
    Commands.Result result = run(FORMS + "var a = inner(u, v) * dx;");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err())
        .contains(
            "Mesh.java:4: error", "var a = inner(u, v) * dx;\n" + " ".repeat(20) + "^", "form(\"");
    assertThat(run(FORMS + "var a = u**2;").err()).contains("form(\"");
    assertThat(run(FORMS + "solve(u.times(v).times(dx) == v.times(dx));").err())
        .contains("solve(a, L, bc)")
        .hasLineCount(6);
    assertThat(run(FORMS + "var w = TestFunction(V);").err()).contains("camelCase");
    assertThat(run("var a = \"1\" * 2;").err()).contains("bad operand").doesNotContain("form(");
  }
}
