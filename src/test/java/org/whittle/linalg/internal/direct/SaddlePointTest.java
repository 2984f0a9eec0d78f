package org.whittle.linalg.internal.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.onBoundary;
import static org.whittle.Whittle.unitCubeMesh;
import static org.whittle.Whittle.unitSquareMesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;

class SaddlePointTest {
  private static final Mesh SQUARE = unitSquareMesh(12, 12);
  private static final LinearSolver AUTO = LinearSolver.named("auto");

  /** With no row exchange and no notice, a solution in the matrix's own units comes back. */
  private static void assertSolvedInOrder(SparseMatrix a) {
    ExpectedPivots pivots = new ExpectedPivots(a);
    StaticFactor factor = Objects.requireNonNull(StaticFactor.of(a, pivots.analysis(), pivots));
    double[] expected = new Random(1).doubles(a.rows(), 1, 2).toArray();
    double[] x = new double[expected.length];
    Arrays.setAll(x, i -> expected[i] * pivots.scale[i]);
    double[] b = a.times(x);
    List<String> notices = new ArrayList<>();
    double[] refined = Notices.redirect(notices::add, () -> AUTO.prepare(a).solve(b));
    double[] unrefined = factor.solve(b);
    Arrays.setAll(refined, i -> refined[i] / pivots.scale[i]);
    Arrays.setAll(unrefined, i -> unrefined[i] / pivots.scale[i]);
    assertThat(refined).containsExactly(expected, within(1e-9));

    assertThat(unrefined).containsExactly(expected, within(1e-8));
    assertThat(notices).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 1e-18, 1e21})
  void flowsAreSolvedInAnyUnits(double viscosity) {
    assertSolvedInOrder(SaddlePoints.stokes(SQUARE, viscosity, 0, onBoundary("left"), false));
    assertSolvedInOrder(SaddlePoints.stokes(SQUARE, viscosity, 0, Region.all(), true));
    assertSolvedInOrder(
        SaddlePoints.stokes(SQUARE, viscosity, 300 * viscosity, Region.all(), true));
  }

  @Test
  void aPressureInEachCellNeedsNoReplacedPivot() {
    assertSolvedInOrder(SaddlePoints.darcy(50, 2));
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 300", "1e-18, 0", "1e-18, 300", "1e21, 0", "1e21, 300"})
  void aFreePressureIsRefusedWithAndWithoutExchanges(double viscosity, double wind) {
    SparseMatrix a = SaddlePoints.stokes(SQUARE, viscosity, wind * viscosity, Region.all(), false);
    assertSingular(() -> AUTO.prepare(a));
    assertSingular(() -> LuSolver.withExchanges(a, Analysis.of(a.pattern())));
    SparseMatrix regular =
        SaddlePoints.stokes(SQUARE, viscosity, wind * viscosity, Region.all(), true);

    assertThatCode(() -> LuSolver.withExchanges(regular, Analysis.of(regular.pattern())))
        .doesNotThrowAnyException();
  }

  private static void assertSingular(Runnable action) {
    assertThatThrownBy(action::run)
        .isInstanceOfSatisfying(
            UnsuitableMatrixException.class,
            e -> assertThat(e.reason()).isEqualTo(UnsuitableMatrixException.Reason.SINGULAR));
  }

  /** The largest fronts of these are shared among threads. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 10})
  void threadsChangeNoDigit(double wind) {
    SparseMatrix a = SaddlePoints.stokes(unitCubeMesh(6, 6, 6), 1, wind, Region.all(), true);
    Parallel.withThreads(
        3,
        () -> {
          assertSolvedInOrder(a);
          return a;
        });
    double[] b = new Random(1).doubles(a.rows()).toArray();
    assertThat(Parallel.withThreads(3, () -> AUTO.prepare(a).solve(b)))
        .isEqualTo(Parallel.withThreads(1, () -> AUTO.prepare(a).solve(b)));
  }

  @Test
  void theFullRowCostsOneRowAndTheAnalysisIsKept() {
    Mesh mesh = unitSquareMesh(24, 24);
    SparseMatrix a = SaddlePoints.stokes(mesh, 1, 0, Region.all(), true);
    Analysis analysis = new ExpectedPivots(a).analysis();
    long without =
        Analysis.of(SaddlePoints.stokes(mesh, 1, 0, Region.all(), false).pattern()).entries();
    assertThat(analysis.entries()).isLessThan((long) (1.1 * without) + a.rows());
    assertThat(analysis.panels.position[a.rows() - 1])
        .isGreaterThanOrEqualTo(analysis.fronts.firstColumn(analysis.fronts.count - 1));
    assertThat(new ExpectedPivots(a.plus(2, a)).analysis()).isSameAs(analysis);
  }
}
