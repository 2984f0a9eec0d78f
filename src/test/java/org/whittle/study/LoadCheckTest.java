package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.whittle.Whittle.*;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.Heard;
import org.whittle.form.BinaryOp;
import org.whittle.form.Expr;
import org.whittle.form.UnaryOp;
import org.whittle.mesh.Mesh;
import org.whittle.study.internal.flow.Bounds;

class LoadCheckTest {
  private static List<String> notices(Diffusion problem, Mesh mesh, int degree) {
    return Heard.during(() -> problem.on(functionSpace(mesh, "P", degree)));
  }

  private static void assertTotal(List<String> notices, double total) {
    assertThat(notices).filteredOn(notice -> notice.contains("is not resolved")).hasSize(1);
    assertThat(
            Double.parseDouble(
                notices.get(notices.size() - 1).replaceAll(".* as about (\\S+)\\. Refine.*", "$1")))
        .isCloseTo(total, withinPercentage(2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "square:32; (x-0.4)^2+(y-0.6)^2<0.01^2 ? 1/(pi*0.01^2) : 0; 1",
        "square:80; sqrt((x-0.41)^2+(y-0.63)^2)<1e-6 ? -3/(pi*1e-12) : 0; 3",
        "square:8; 2*x + exp(-((x-0.4)*(x-0.4)+(y-0.6)*(y-0.6))/1e-10)/(pi*1e-10); 2",
        "square:8; exp(-(x*x-0.8*x+0.16+(y-0.6)^2)/1e-6)/(pi*1e-6); 1",
        "square:8; sin(x)/x + (abs(x-0.3)<1e-4 && abs(y-0.7)<1e-4 ? 0.25e8 : 0); 1.946",
        "interval:10; max(0, 1e5 - 1e10*abs(x-0.123)); 1",
        "interval:10; (abs(x-0.123)<1e-5 ? 5e4 : 0) - (abs(x-0.823)<1e-5 ? 5e4 : 0); 1",
        "cube:4; (x-0.4)^2+(y-0.6)^2+(z-0.3)^2<1e-6 ? 0.75e9/pi : 0; 1"
      })
  void aNarrowSourceGetsANoticeWithItsTrueTotal(String name, String formula, double total) {
    Mesh mesh = readMesh(name);
    assertTotal(
        notices(logNormalDiffusion().withSource(expression(mesh, formula)), mesh, 1), total);
  }

  @Test
  void aBoreholeThatNoPointHitsGetsANotice() {
    Mesh mesh = unitCubeMesh(4, 4, 4);
    Expr borehole = expression(mesh, "1 + ((x-0.41)^2+(y-0.63)^2<1e-14 ? 1e14 : 0)");
    assertThat(notices(logNormalDiffusion().withSource(borehole), mesh, 1))
        .singleElement()
        .asString()
        .contains("too thin");
  }

  @Test
  void soDoANarrowFluxAndASourceInCode() {
    Mesh mesh = unitSquareMesh(8, 8);
    Diffusion flow = logNormalDiffusion().withHead(onBoundary("left"), 0);
    Expr slit = expression(mesh, "abs(y-0.3)<1e-5 ? 1e5 : 0");
    List<String> notices = notices(flow.withFlux(onBoundary("right"), slit), mesh, 2);
    assertTotal(notices, 2);
    assertThat(notices.get(0)).startsWith("The flux on right");
    Expr well = Expr.of(mesh, 2, x -> Math.hypot(x[0] - 0.4, x[1] - 0.6) < 0.01 ? 1e4 : 0);
    assertTotal(notices(flow.withSource(well), mesh, 1), Math.PI);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "interval:1; sin(2*pi*x)",
        "square:8; sin(2*pi*x)*cos(3*pi*y)",
        "square:8; x<0.5 ? 1 : -1",
        "square:64; (x-0.4)^2+(y-0.6)^2<0.2^2 ? 1 : 0",
        "square:16; ln(x^2+y^2)",
        "square:4; exp(x)*sin(y) - sin(y)*exp(x)",
        "cube:16; x<=0.0625 ? 1 : 0",
        "cube:4; exp(x*y*z)"
      })
  void aResolvedSourceGetsNone(String name, String formula) {
    Mesh mesh = readMesh(name);
    assertThat(notices(logNormalDiffusion().withSource(expression(mesh, formula)), mesh, 1))
        .isEmpty();
  }

  @Test
  void boundsHoldEveryValue() {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 2000; trial++) {
      Bounds a = Bounds.of(random.nextDouble(-4, 4), random.nextDouble(-4, 4));
      Bounds b =
          trial % 2 == 0
              ? Bounds.of(random.nextInt(-3, 4))
              : Bounds.of(random.nextDouble(-4, 4), random.nextDouble(-4, 4));
      double x = a.low() + random.nextDouble() * a.width();
      double y = b.low() + random.nextDouble() * b.width();
      for (UnaryOp op : UnaryOp.values()) {
        assertHolds(op, a.apply(op), op.apply(x));
      }
      for (BinaryOp op : BinaryOp.values()) {
        assertHolds(op, a.apply(op, b), op.apply(x, y));
      }
    }
  }

  private static void assertHolds(Object op, Bounds bounds, double value) {
    assertThat(value < bounds.low() || value > bounds.high())
        .as("%s gives %s, outside %s", op, value, bounds)
        .isFalse();
  }
}
