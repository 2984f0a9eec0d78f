package org.whittle.study;

import static org.assertj.core.api.Assertions.*;
import static org.whittle.Whittle.*;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.whittle.field.FieldModel;
import org.whittle.linalg.Block;
import org.whittle.mesh.Grids;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.run.Experiment;

class TransientDiffusionTest {
  /** The exponential integral E1, by its series. */
  private static double wellFunction(double u) {
    double sum = -Gamma.GAMMA - Math.log(u);
    double power = 1;
    for (int k = 1; k < 40; k++) {
      power *= -u / k;
      sum -= power / k;
    }
    return sum;
  }

  /** 1000 m3 a day from an aquifer of 200 m2 a day, whose boundary is not felt in this time. */
  @Test
  void theDrawdownIsTheis() {
    var wells = List.of(Well.of(-1000, 3, -4));
    var square =
        Grids.box(new double[] {-4000, -4000}, new double[] {4000, 4000}, new int[] {8, 8});
    var V = functionSpace(Well.refineAround(wells, square, 5), "P", 2);
    double[] days = {0.002, 0.01, 0.1, 1, 2};
    var test =
        logNormalDiffusion().withHead(onBoundary(), 30).withWells(wells).withStorage(1e-3, days);
    var T = interpolate(expression(V.mesh(), "ln(200)"), V);
    var history = test.solve(T);
    for (double day : days) {
      for (double r : new double[] {20, 40}) {
        double theis = 1000 / (4 * Math.PI * 200) * wellFunction(r * r * 1e-3 / (4 * 200 * day));
        assertThat(test.drawdownAt(day, 3 + 0.6 * r, -4 + 0.8 * r).of(T, history))
            .isCloseTo(theis, withinPercentage(1));
      }
    }
  }

  /**
   * On an interval the elements' modes are sines, so the discrete solution is known in closed form.
   */
  @Test
  void theStepsAreExactOverManyDecades() {
    int n = 64;
    var V = functionSpace(unitIntervalMesh(n), "P", 1);
    double[] times = {1e-5, 3e-4, 1e-3, 0.01, 0.05, 1, 1e4};
    var flow = logNormalDiffusion().withWell(1, 0.25).withStorage(2, times);
    var history = flow.solve(function(V));
    for (double time : times) {
      double[] exact = new double[n + 1];
      for (int m = 1; m < n; m++) {
        double c = Math.cos(m * Math.PI / n);
        double stiffness = n * (2 - 2 * c);
        double weight =
            -Math.expm1(-time * stiffness / (2 * (2 + c) / (3 * n))) / stiffness * 2 / n;
        for (int i = 0; i <= n; i++) {
          exact[i] += weight * Math.sin(m * Math.PI / 4) * Math.sin(m * Math.PI * i / n);
        }
      }
      assertThat(flow.head(history, time).values())
          .containsExactly(exact, within(1e-6 * exact[n / 4]));
    }
  }

  @Test
  void storageGivesWhatTheHeadsLose() {
    var V = functionSpace(SiteTest.withRiver(6), "P", 2);
    var steady = SiteTest.everything(V.mesh());
    double time = 0.05;
    var flow = steady.withStorage(3, time - 1e-4, time, time + 1e-4);
    List<Outcome> outcomes =
        MonteCarlo.run(
                FieldModel.fixed(expression(V.mesh(), "sin(3*x*y)")),
                V,
                flow,
                List.of(
                    flow.budget(time),
                    flow.at(time - 1e-4, Quantity.integral()),
                    flow.at(time + 1e-4, Quantity.integral()),
                    flow.fluxThrough(time, onBoundary("bottom")),
                    flow.budget(0),
                    flow.at(Double.POSITIVE_INFINITY, steady.budget())),
                sampling(1000))
            .outcomes();
    double[] values = outcomes.stream().mapToDouble(outcome -> outcome.estimate().mean()).toArray();
    List<Outcome> terms = outcomes.get(0).terms();
    assertThat(new double[] {values[0], values[4], values[5]})
        .containsExactly(new double[3], within(1e-12));
    assertThat(terms.get(terms.size() - 1).estimate().mean())
        .isCloseTo(3 * (values[1] - values[2]) / 2e-4, within(1e-4));
    assertThat(terms.get(0).estimate().mean()).isEqualTo(values[3]);
    assertThatThrownBy(() -> flow.at(time, steady.travelTimeFrom(0.2, 0.2)))
        .hasMessageContaining("belongs to the steady flow");
    assertThatThrownBy(() -> flow.headAt(7, 0.2, 0.2))
        .hasMessageContaining("not kept at the time 7");
  }

  /** A cluster's workers get the response and the quantities as bytes. */
  @Test
  void everythingCanBeSentToAWorker() {
    var V = functionSpace(SiteTest.withRiver(2), "P", 1);
    var steady = SiteTest.everything(V.mesh()).withPorosity(0.3);
    var flow = steady.withStorage(1, 0.1);
    var experiment =
        new Experiment(
            flow,
            List.of(
                flow.drawdownAt(0.1, 1, 0),
                flow.budget(0.1),
                flow.fluxThrough(0.1, onBoundary("river")),
                flow.at(Double.POSITIVE_INFINITY, steady.budget()),
                flow.at(Double.POSITIVE_INFINITY, steady.drawdownAt(1, 0)),
                flow.at(Double.POSITIVE_INFINITY, steady.travelTimeFrom(0.1, 0.6))));
    Block field = new Block(V.dim(), 1);
    Object[] copy = sent(new Object[] {experiment, V});
    assertThat(((Experiment) copy[0]).run(0, 0, (FunctionSpace) copy[1], field).values().column(0))
        .containsExactly(experiment.run(0, 0, V, field).values().column(0));
  }

  private static Object[] sent(Object[] things) {
    var bytes = new ByteArrayOutputStream();
    try (var out = new ObjectOutputStream(bytes)) {
      out.writeObject(things);
      out.flush();
      return (Object[])
          new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }
}
