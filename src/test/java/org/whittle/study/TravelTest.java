package org.whittle.study;

import static org.assertj.core.api.Assertions.*;
import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.assembly.Assembly;
import org.whittle.core.Notices;
import org.whittle.mesh.Mesh;
import org.whittle.study.Pathline.Fate;

class TravelTest {
  private static final Diffusion ACROSS =
      logNormalDiffusion()
          .withHead(onBoundary("left"), 1001)
          .withHead(onBoundary("right"), 1000)
          .withPorosity(0.25);

  /** It starts on a vertex, and runs along edges. */
  @ParameterizedTest
  @ValueSource(strings = {"interval:4", "square:4", "cube:4"})
  void aUniformFlowIsExact(String mesh) {
    var V = functionSpace(readMesh(mesh), "P", 1);
    for (double across : new double[] {0, 0.5, 0.37}) {
      Pathline path =
          ACROSS.pathFrom(
              function(V), Arrays.copyOf(new double[] {0.25, across, across}, V.mesh().gdim()));
      assertThat(path.time()).isCloseTo(0.75 / 4, within(1e-8));
      assertThat(List.of(path.fate(), path.destination())).containsExactly(Fate.LEFT, "right");
    }
  }

  /** With recharge 1 the speed is (1 - x) / porosity, whatever the conductivity. */
  @Test
  void rechargeGivesALogarithm() {
    var V = functionSpace(unitIntervalMesh(3), "P", 1);
    var flow =
        logNormalDiffusion().withHead(onBoundary("left"), 0).withSource(1).withPorosity(0.25);
    assertThat(flow.pathFrom(interpolate(expression(V.mesh(), "5*x"), V), 0.8).time())
        .isCloseTo(0.25 * Math.log(5), within(1e-9));
  }

  /** The heads are those of the well in the whole plane, so it takes pi r^2 porosity / rate. */
  @Test
  void aWellDrawsItsCircle() {
    var V = functionSpace(unitSquareMesh(32, 32), "P", 1);
    for (double[] well : new double[][] {{0.53, 0.47}, {0.5, 0.5}}) {
      String head = "ln((x - %s)^2 + (y - %s)^2) / (2*pi)".formatted(well[0], well[1]);
      var flow =
          logNormalDiffusion()
              .withHead(onBoundary(), expression(V.mesh(), head))
              .withWell(-2, well)
              .withPorosity(0.3);
      var T = function(V);
      for (int k = 0; k < 12; k++) {
        Pathline path = flow.pathFrom(T, well[0] + 0.4 * Math.cos(k), well[1] + 0.4 * Math.sin(k));
        assertThat(path.fate()).isEqualTo(Fate.CAPTURED);
        assertThat(path.time()).isCloseTo(Math.PI * 0.16 * 0.3 / 2, withinPercentage(1));
      }
    }
  }

  @Test
  void everyCellBalancesAndOnlyTheRiverMakesTheFluxJump() {
    var V = functionSpace(SiteTest.withRiver(8), "P", 1);
    var T = interpolate(expression(V.mesh(), "4*sin(9*x)*cos(7*y)"), V);
    var q = SiteTest.everything(V.mesh()).darcyFlux(T);
    Mesh mesh = q.space().mesh();
    Map<String, Object> names = Map.of("q", q, "v", testFunction(functionSpace(mesh, "DG", 0)));
    assertThat(
            Assembly.vector(
                form("(div(q) - 0.7)*v*dx + 2*v*dP(0.3, 0.1) - 0.5*v*dP(0.75, 0.75)", names)))
        .containsExactly(new double[mesh.numCells()], within(1e-11));
    double atRiver = Assembly.scalar(form("jump(q, n)**2*dS(9)", names));
    assertThat(atRiver).isGreaterThan(0.01);
    assertThat(Assembly.scalar(form("jump(q, n)**2*dS", names))).isCloseTo(atRiver, within(1e-13));
    assertThat(Assembly.scalar(form("dot(q, n)*ds(1)", names))).isCloseTo(-0.5, within(1e-11));
  }

  @Test
  void aRiverCapturesWhereItTakesMostOfTheWater() {
    var V = functionSpace(SiteTest.withRiver(4), "P", 1);
    Pathline drained = ACROSS.withLeak(onBoundary("river"), 6, 999).pathFrom(function(V), 0.1, 0.3);
    // The river's head is (2 - 6) / (4 + 6) above 1000, so 2.8 flows to it.
    assertThat(drained.time()).isCloseTo(0.4 * 0.25 / 2.8, within(1e-9));
    assertThat(List.of(drained.fate(), drained.destination()))
        .containsExactly(Fate.CAPTURED, "river");
    assertThat(
            ACROSS.withLeak(onBoundary("river"), 0.1, 999).pathFrom(function(V), 0.1, 0.3).fate())
        .isEqualTo(Fate.LEFT);
  }

  @Test
  void aStalledParticleExceedsEveryLimit() {
    var V = functionSpace(unitSquareMesh(6, 6), "P", 1);
    var still = logNormalDiffusion().withLeak(onBoundary("left"), 0.3, 123.4).withPorosity(0.2);
    for (Diffusion flow : List.of(still, still.withSource(-1))) {
      List<String> notices = new CopyOnWriteArrayList<>();
      Outcome outcome =
          Notices.redirect(
                  notices::add,
                  () -> monteCarlo(spde(1), V, flow, flow.travelTimeFrom(0.4, 0.4), sampling(8)))
              .outcomes()
              .get(0);
      assertThat(outcome.events().get("stalled")).returns(1.0, Probability::estimate);
      assertThat(outcome.exceedance(1e300).estimate()).isEqualTo(1);
      assertThat(notices).anyMatch(notice -> notice.contains("lower bounds"));
    }
  }

  @Test
  void otherCellsAreRefusedByName() {
    var V = functionSpace(readMesh("quads:2"), "P", 1);
    assertThatThrownBy(() -> ACROSS.travelTimeFrom(0.5, 0.5).check(V))
        .hasMessageContaining("quadrilaterals");
  }

  /**
   * Along a wall the speed is at least half of what the sides' totals give, however rough the
   * field.
   */
  @Test
  void aParticleOnAWallIsNotHeldUp() {
    var V = functionSpace(unitSquareMesh(8, 8), "P", 1);
    var T = interpolate(expression(V.mesh(), "3*sin(40*x + 1)*cos(37*y + 9*x)"), V);
    for (double y : new double[] {0, 1}) {
      assertThat(ACROSS.pathFrom(T, 0, y).time())
          .isCloseTo(ACROSS.pathFrom(T, 0, Math.abs(y - 1e-6)).time(), withinPercentage(0.1));
    }
  }
}
