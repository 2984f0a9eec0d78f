package org.whittle.bench;

import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.whittle.assembly.Assembly;
import org.whittle.form.Expr;
import org.whittle.form.Form;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/**
 * The benchmark's library calls: {@code assemble MESH DEGREE} or {@code factor MESH DEGREE}. Prints
 * seconds, and an answer that does not depend on the numbering, as JSON.
 */
public final class LibraryBench {
  private LibraryBench() {}

  public static void main(String[] args) {
    FunctionSpace V = functionSpace(readMesh(args[1]), "P", Integer.parseInt(args[2]));
    Expr gradients = inner(grad(trialFunction(V)), grad(testFunction(V)));
    if (args[0].equals("assemble")) {
      assemble(interpolate(expression(V.mesh(), "1 + x"), V).times(gradients).times(dx));
    } else {
      factor(V, Assembly.matrix(gradients.plus(trialFunction(V).times(testFunction(V))).times(dx)));
    }
  }

  private static void assemble(Form form) {
    CompRowMatrix matrix = assembleMatrix(form);
    double again = bestOf(5, () -> assembleMatrix(form, matrix));
    double norm = Math.sqrt(Arrays.stream(matrix.getData()).map(x -> x * x).sum());
    System.out.println("{\"again\": " + again + ", \"answer\": " + norm + "}");
  }

  private static void factor(FunctionSpace V, SparseMatrix matrix) {
    double[] b = interpolate(expression(V.mesh(), "x"), V).values();
    long start = System.nanoTime();
    double first;
    double[] x;
    try (Cholesky factor = Cholesky.of(matrix)) {
      first = (System.nanoTime() - start) / 1e9;
      x = factor.solve(b);
    }
    double again =
        bestOf(
            3,
            () -> {
              Arrays.setAll(matrix.values(), k -> 1.5 * matrix.values()[k]);
              Cholesky.of(matrix).close();
            });
    double answer = IntStream.range(0, b.length).mapToDouble(i -> b[i] * x[i]).sum();
    System.out.println(
        "{\"first\": " + first + ", \"again\": " + again + ", \"answer\": " + answer + "}");
  }

  private static double bestOf(int runs, Runnable action) {
    double best = Double.POSITIVE_INFINITY;
    for (int run = 0; run < runs; run++) {
      long start = System.nanoTime();
      action.run();
      best = Math.min(best, (System.nanoTime() - start) / 1e9);
    }
    return best;
  }
}
