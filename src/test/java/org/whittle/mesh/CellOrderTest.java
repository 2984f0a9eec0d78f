package org.whittle.mesh;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.TestMeshes;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;

class CellOrderTest {
  /** How often each vertex is fetched, on average, if it stays for a run of 1,024 cells. */
  private static double fetches(Mesh mesh, CellOrder order) {
    int run = 1024 * (mesh.tdim() + 1);
    int[] vertices = order.vertices();
    long total = 0;
    for (int from = 0; from < vertices.length; from += run) {
      total +=
          Arrays.stream(vertices, from, Math.min(vertices.length, from + run)).distinct().count();
    }
    return (double) total / mesh.numVertices();
  }

  @ParameterizedTest
  @CsvSource({"1, 20000", "2, 100", "3, 16"})
  void aGridKeepsItsOrderAndAShuffledOneGetsItsNeighboursBack(int dim, int n) {
    Mesh grid = TestMeshes.unit(dim, n);
    assertThat(CellOrder.local(grid)).isSameAs(CellOrder.numbered(grid));
    Mesh mesh = TestMeshes.shuffled(grid, 1);
    CellOrder order = CellOrder.local(mesh);
    assertThat(IntStream.range(0, mesh.numCells()).map(order::cell).sorted().toArray())
        .isEqualTo(IntStream.range(0, mesh.numCells()).toArray());
    assertThat(fetches(mesh, order)).isLessThan(0.6 * fetches(mesh, CellOrder.numbered(mesh)));
    int[] positions = order.positions(new int[] {3, 500, 9999});
    assertThat(positions).isSorted();
    assertThat(Arrays.stream(positions).map(order::cell)).containsExactlyInAnyOrder(3, 500, 9999);
  }

  @Test
  void separatePiecesAreAllVisited() {
    int cells = 12_000;
    double[] x = IntStream.range(0, cells / 2 * 3).asDoubleStream().toArray();
    int[] ends =
        IntStream.range(0, cells).flatMap(c -> IntStream.of(c + c / 2, c + c / 2 + 1)).toArray();
    Mesh mesh = TestMeshes.shuffled(Mesh.builder(1, x, 1, ends).build(), 2);
    assertThat(CellOrder.local(mesh)).isNotSameAs(CellOrder.numbered(mesh));
    assertThat(assembleScalar(Expr.of(1).on(mesh).times(dx))).isEqualTo(cells);
  }

  @Test
  void quadraticElementsOnAReorderedMeshSolveAQuadraticExactly() {
    FunctionSpace V = functionSpace(TestMeshes.irregular(2, 72, 3), "P", 2);
    Expr exact = expression(V.mesh(), "x^2 + 2*y^2");
    Expr v = testFunction(V);
    FeFunction u =
        solve(
            inner(grad(trialFunction(V)), grad(v)).times(dx),
            v.times(-6).times(dx),
            dirichletBC(V, exact, Region.all()));
    assertThat(u.values()).containsExactly(interpolate(exact, V).values(), within(1e-10));
  }
}
