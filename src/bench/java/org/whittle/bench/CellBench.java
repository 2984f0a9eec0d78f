package org.whittle.bench;

import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import org.whittle.form.Form;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Assembles a stiffness matrix of degree 2 on a bent grid: {@code GRID MAP_DEGREE RULE_DEGREE}.
 * Prints JSON.
 */
public final class CellBench {
  private CellBench() {}

  public static void main(String[] args) {
    Mesh grid = readMesh(args[0]);
    int corners = grid.cellType().numVertices();
    Mesh mesh =
        Mesh.builder(
                3,
                IntStream.range(0, grid.numVertices())
                    .mapToObj(v -> bent(grid.point(v)))
                    .flatMapToDouble(Arrays::stream)
                    .toArray(),
                grid.cellType(),
                IntStream.range(0, grid.numCells() * corners)
                    .map(k -> grid.vertex(k / corners, k % corners))
                    .toArray())
            .curved(Integer.parseInt(args[1]), (cell, at) -> bent(grid.point(cell, at)))
            .build();
    FunctionSpace V = functionSpace(mesh, "P", 2);
    Form form =
        inner(grad(trialFunction(V)), grad(testFunction(V)))
            .times(dx.withDegree(Integer.parseInt(args[2])));
    CompRowMatrix matrix = assembleMatrix(form);
    double best = Double.POSITIVE_INFINITY;
    for (int run = 0; run < 8; run++) {
      long start = System.nanoTime();
      assembleMatrix(form, matrix);
      best = Math.min(best, (System.nanoTime() - start) / 1e9);
    }
    DenseVector f = interpolate(expression(mesh, "sin(3*x + y)*z"), V).vector();
    System.out.println(
        "{\"again\": " + best + ", \"answer\": " + f.dot(matrix.mult(f, f.copy())) + "}");
  }

  private static double[] bent(double[] x) {
    return IntStream.range(0, 3)
        .mapToDouble(k -> x[k] + 0.3 * x[k] * (1 - x[k]) * Math.cos(1 + k + 2.5 * x[(k + 1) % 3]))
        .toArray();
  }
}
