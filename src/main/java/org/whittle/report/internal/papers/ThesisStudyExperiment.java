package org.whittle.report.internal.papers;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.whittle.core.Numbers;
import org.whittle.field.FractionalOptions;
import org.whittle.field.Spde;
import org.whittle.mesh.MeshSource;
import org.whittle.report.Findings;
import org.whittle.report.Plot;
import org.whittle.study.Comparison;
import org.whittle.study.ConvergenceStudy;
import org.whittle.study.Diffusion;
import org.whittle.study.Sampling;
import org.whittle.study.StudyResult;

/** The strong rates in chapter 4 of Iniguez Ordonez's thesis. */
public final class ThesisStudyExperiment {
  private static final List<Double> ALPHAS = List.of(1.25, 1.5, 1.75);
  private static final List<String> QUANTITIES = List.of("field", "solution");

  /**
   * DOLFIN's projection from a finer mesh takes nodal values, so the thesis's "projecting" is
   * {@code restrict}.
   */
  private static final List<Comparison> COMPARISONS =
      List.of(Comparison.INTERPOLATE, Comparison.RESTRICT);

  /** Tables 4.1 and 4.2, as [quantity][comparison][alpha]. */
  private static final double[][][] PUBLISHED = {
    {{0.582, 1.260, 1.120}, {0.662, 1.812, 1.736}}, {{0.720, 1.719, 1.740}, {1.292, 2.432, 2.195}}
  };

  private record Rate(
      String quantity,
      Comparison comparison,
      double alpha,
      double theory,
      double published,
      double rate,
      double halfWidth,
      double rateAtDegree2,
      double rateOfBest) {}

  private ThesisStudyExperiment() {}

  public static Findings run(boolean quick, Sampling sampling) {
    StudyResult thesis =
        setUp(Thesis.clenshawLord(3))
            .withDegrees(quick ? new int[] {1} : new int[] {1, 2})
            .run(sampling);
    StudyResult best = setUp(FractionalOptions.DEFAULT).withDegrees(1).run(sampling);
    List<Rate> rates = new ArrayList<>();
    for (int q = 0; q < QUANTITIES.size(); q++) {
      for (int c = 0; c < COMPARISONS.size(); c++) {
        for (int a = 0; a < ALPHAS.size(); a++) {
          Curve curve = new Curve(QUANTITIES.get(q), COMPARISONS.get(c), ALPHAS.get(a));
          StudyResult.Rate found = curve.rate(thesis, 1).orElseThrow();
          rates.add(
              new Rate(
                  curve.quantity(),
                  curve.comparison(),
                  curve.alpha(),
                  found.theory(),
                  PUBLISHED[q][c][a],
                  found.rate(),
                  found.high() - found.rate(),
                  curve.rate(thesis, 2).map(StudyResult.Rate::rate).orElse(Double.NaN),
                  curve.rate(best, 1).orElseThrow().rate()));
        }
      }
    }
    Findings findings =
        Findings.titled("Strong rates with the Clenshaw-Lord approximation")
            .paragraph(
                Thesis.SOURCE
                    + " The solution is that of -(a u')' = 1, with a the nodal interpolant of exp(T).")
            .paragraph(
                "The rate is that of clenshaw-lord with m = 3 at degree 1, fitted on 2^6 to 2^9 cells against 2^11, over "
                    + sampling.samples()
                    + " samples; the half width is that of its 95% interval. Order 3 smooths the field at these scales, so the field converges faster than theory allows, and to the wrong limit. "
                    + "The method best has no such error. The published rates, of Tables 4.1 and 4.2, come from dense matrix products that rounding destroys on these meshes, and cannot be matched. What the thesis calls projecting is restrict: it takes the values at the coarse nodes.")
            .table("rates", rates);
    for (String quantity : QUANTITIES) {
      for (Comparison comparison : COMPARISONS) {
        Plot plot =
            Plot.of(
                    "The " + quantity + ", " + comparison + ": m = 3; dashed: best",
                    "h",
                    "strong error")
                .logX()
                .logY();
        for (double alpha : ALPHAS) {
          Curve curve = new Curve(quantity, comparison, alpha);
          String label = "alpha " + Numbers.format(alpha);
          double[] h = curve.column(thesis, StudyResult.StrongError::h);
          plot =
              plot.linePoints(label, h, curve.column(thesis, StudyResult.StrongError::error))
                  .dashed(label, h, curve.column(best, StudyResult.StrongError::error));
        }
        findings = findings.figure(quantity + "-" + comparison, plot);
      }
    }
    return findings.data("errors", thesis.errors());
  }

  /** One curve of errors. */
  private record Curve(String quantity, Comparison comparison, double alpha) {
    Optional<StudyResult.Rate> rate(StudyResult result, int degree) {
      return result.rates().stream()
          .filter(
              r ->
                  r.degree() == degree
                      && equals(new Curve(r.quantity(), r.comparison(), r.alpha())))
          .findFirst();
    }

    double[] column(StudyResult result, ToDoubleFunction<StudyResult.StrongError> value) {
      return result.errors().stream()
          .filter(
              e -> e.degree() == 1 && equals(new Curve(e.quantity(), e.comparison(), e.alpha())))
          .mapToDouble(value)
          .toArray();
    }
  }

  private static ConvergenceStudy setUp(FractionalOptions options) {
    ConvergenceStudy study =
        ConvergenceStudy.on(MeshSource.open("interval:1"))
            .withLevels(1, Thesis.FINEST - 1)
            .withReference(Thesis.FINEST)
            .withFit(6, 9)
            .withSolution(Diffusion.logNormal().withCoefficient(Diffusion.Coefficient.NODAL));
    for (double alpha : ALPHAS) {
      study = study.withField(Spde.of(alpha / 2).withOptions(options));
    }
    return study;
  }
}
