package org.whittle.study.internal.pumping;

import java.util.Arrays;
import java.util.List;
import org.whittle.assembly.Assembly;
import org.whittle.core.Memo;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Measure;
import org.whittle.linalg.SparseMatrix;
import org.whittle.solve.LinearProblem;
import org.whittle.study.internal.flow.DiffusionData;
import org.whittle.study.internal.flow.SteadySystem;

/** The term S du/dt v of a flow on one space, and the flow's history. */
public final class Storage {
  private static final int SOLVES = 40;

  private final DiffusionData data;
  private final SparseMatrix mass;
  private final Memo memo = new Memo();

  public Storage(DiffusionData data, Expr storage) {
    this.data = data;
    DiffusionData.positiveInCells("The storage", storage, data.space);
    Expr product = Expr.trialFunction(data.space).times(Expr.testFunction(data.space));
    mass =
        Assembly.matrix(
            DiffusionData.moved(storage, data.space).times(product).times(Measure.CELLS));
  }

  /**
   * The heads at ascending times, which start with 0, and then the steady one, as a vector's
   * components.
   */
  public FeFunction history(SteadySystem system, List<Double> times) {
    double[] before = data.load.clone();
    Arrays.setAll(before, dof -> before[dof] - data.wells[dof]);
    FeFunction start = system.factor().solve(before);
    int count = times.size() + 1;
    double[][] changes = new double[count][];
    changes[0] = new double[before.length];
    changes[count - 1] = system.factor().solve(data.wells, data.homogeneous()).values();
    for (int end = times.size(); end > 1; ) {
      double step = times.get(end - 1) / StepResponse.REACH;
      double[] served =
          times.stream().limit(end).mapToDouble(t -> t).filter(t -> t > 0.9 * step).toArray();
      end -= served.length;
      try (var implicit =
          new LinearProblem(
              data.space,
              mass.plus(step, system.matrix()),
              system.solver(),
              List.of(data.homogeneous()),
              SOLVES)) {
        double[][] found =
            StepResponse.at(served, step, load -> implicit.solve(load).values(), mass, data.wells);
        System.arraycopy(found, 0, changes, end, found.length);
      }
    }
    double[] values = new double[count * before.length];
    for (int dof = 0; dof < before.length; dof++) {
      for (int k = 0; k < count; k++) {
        values[dof * count + k] = start.value(dof) + changes[k][dof];
      }
    }
    return FeFunction.of(data.space.vector(count), values);
  }

  /**
   * The integrals of S du/dt against the basis, where du/dt is what the equation gives for a head.
   */
  public double[] storing(Expr conductivity, FeFunction head) {
    double[] rest = data.matrix(data.forms.quickFlow(conductivity)).times(head.values());
    Arrays.setAll(rest, dof -> data.load[dof] - rest[dof]);
    LinearProblem projection =
        memo.get(
            LinearProblem.class,
            () -> new LinearProblem(data.space, mass, "auto", List.of(data.homogeneous()), 1000));
    return mass.times(projection.solve(rest).values());
  }
}
