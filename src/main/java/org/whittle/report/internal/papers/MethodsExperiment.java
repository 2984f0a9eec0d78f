package org.whittle.report.internal.papers;

import java.util.ArrayList;
import java.util.List;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.field.FractionalOperator;
import org.whittle.field.FractionalOptions;
import org.whittle.field.RandomField;
import org.whittle.field.Spde;
import org.whittle.form.FeFunction;
import org.whittle.mesh.MeshSource;
import org.whittle.report.Findings;
import org.whittle.report.Plot;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Sampling;

/** The three approximations of a fractional power on one mesh and one noise, by their cost. */
public final class MethodsExperiment {
  private static final Spde MODEL = Spde.of(0.75).withKappa(0.5);
  private static final double[] STEPS = {2, 1.4, 1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2};

  private record Row(
      String method, String setting, int solves, double error, double rationalError) {}

  private final FunctionSpace space;
  private final Sampling sampling;
  private final List<FeFunction> reference;
  private final double size;

  private MethodsExperiment(int cells, Sampling sampling) {
    this.space = FunctionSpace.of(MeshSource.open("square:" + cells), "P", 1);
    this.sampling = sampling;
    Memory.require(
        16.0 * space.dim() * sampling.samples(), sampling.samples() + " reference samples");
    this.reference =
        List.copyOf(
            field(FractionalOptions.DEFAULT.withTolerance(1e-13))
                .samples(sampling.seed(), sampling.samples()));
    this.size = Distances.rootMeanSquare(reference);
  }

  public static Findings run(boolean quick, Sampling sampling) {
    int cells = quick ? 16 : 64;
    MethodsExperiment experiment = new MethodsExperiment(cells, sampling);
    FractionalOptions best = FractionalOptions.DEFAULT;
    FractionalOptions sinc = best.withMethod("sinc");
    List<Row> rows = new ArrayList<>();
    for (int poles = 1; poles <= 14; poles++) {
      rows.add(experiment.measure(best.withOrder(poles), "order " + poles));
    }
    for (int m = 1; m <= 13; m++) {
      rows.add(experiment.measure(best.withMethod("clenshaw-lord").withOrder(m), "order " + m));
    }
    for (double step : STEPS) {
      rows.add(experiment.measure(sinc.withStep(step), "step " + Numbers.format(step)));
    }
    Plot plot =
        Plot.of(
                "Error against cost, beta 3/4 on square:" + cells,
                "sparse solves for each sample",
                "relative L2 error")
            .logX()
            .logY();
    for (String method : List.of("best", "clenshaw-lord", "sinc")) {
      List<Row> own = rows.stream().filter(row -> row.method().equals(method)).toList();
      plot =
          plot.linePoints(
              method,
              own.stream().mapToDouble(Row::solves).toArray(),
              own.stream().mapToDouble(Row::error).toArray());
    }
    Row calibrated = experiment.measure(sinc, "calibrated step");
    rows.add(calibrated);
    return Findings.titled("Error against the number of solves")
        .paragraph(
            "The field solves (0.25 - Laplace)^(3/4) u = W on square:"
                + cells
                + ", with u = 0 on the boundary and P1 elements. The error is the relative root mean square L2 distance, over "
                + sampling.samples()
                + " samples, from the solution for the same mesh and noise at the tolerance 1e-13. So it leaves out the error of the elements. The rational error is the largest relative one on the spectrum.")
        .figure(
            "errors",
            plot.points(
                "sinc, calibrated step",
                new double[] {calibrated.solves()},
                new double[] {calibrated.error()}))
        .table("errors", rows);
  }

  private Row measure(FractionalOptions options, String setting) {
    RandomField field = field(options);
    FractionalOperator.Summary summary = field.summary().orElseThrow();
    double error =
        Distances.between(reference, field.samples(sampling.seed(), sampling.samples())) / size;
    return new Row(options.method(), setting, summary.solves(), error, summary.rationalError());
  }

  private RandomField field(FractionalOptions options) {
    return MODEL.withOptions(options).on(space);
  }
}
