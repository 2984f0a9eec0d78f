package org.whittle.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.field.FractionalOptions;
import org.whittle.field.Noise;
import org.whittle.field.Spde;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Comparison;
import org.whittle.study.ConvergenceStudy;
import org.whittle.study.Diffusion;
import org.whittle.study.Sampling;
import org.whittle.study.StudyResult;

/** Figures 2.1 and 2.2 and chapter 4 of the thesis of Iniguez Ordonez. */
final class ThesisExperiments {
  private static final String SOURCE =
      "M. Iniguez Ordonez, An implementation of a stochastic partial differential equation in FEniCS, MSc thesis, Chalmers University of Technology and University of Gothenburg (2019). "
          + "The field solves (-Laplace)^(alpha/2) T = W on the unit interval, with T = 0 at its ends.";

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

  private static final int FINEST = 11;

  private record PathError(int order, int cells, double error) {}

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

  private ThesisExperiments() {}

  static Findings paths(boolean quick, Sampling sampling) {
    List<FunctionSpace> spaces =
        Stream.iterate(unitInterval(), Mesh::refine)
            .limit(FINEST + 1)
            .map(mesh -> FunctionSpace.of(mesh, "P", 1))
            .toList();
    FunctionSpace finest = spaces.get(FINEST);
    Memory.require(64.0 * finest.dim() * sampling.samples(), sampling.samples() + " sample paths");
    Spde exact = Spde.of(5 / 8.0).withOptions(FractionalOptions.DEFAULT.withTolerance(1e-10));
    List<FeFunction> reference = draw(exact, finest, finest, sampling);
    List<PathError> errors = new ArrayList<>();
    Map<String, Figure> figures = new LinkedHashMap<>();
    for (int[] setting : new int[][] {{3, 7}, {3, 9}, {3, FINEST}, {4, FINEST}, {5, FINEST}}) {
      int order = setting[0];
      int cells = 1 << setting[1];
      List<FeFunction> paths =
          draw(exact.withOptions(clenshawLord(order)), spaces.get(setting[1]), finest, sampling);
      errors.add(new PathError(order, cells, Distances.between(reference, paths)));
      figures.put(
          "m" + order + "-cells" + cells,
          Plot.paths("m = " + order + " on " + cells + " cells", Map.of("", paths.get(0))));
    }
    figures.put(
        "best",
        Plot.paths("The method best on " + (1 << FINEST) + " cells", Map.of("", reference.get(0))));
    Findings findings =
        Findings.titled("Sample paths of the Clenshaw-Lord approximation")
            .paragraph(SOURCE)
            .paragraph(
                "As in its Figures 2.1 and 2.2, alpha is 5/4. All paths share one noise. The error is the root mean square L2 distance, over "
                    + sampling.samples()
                    + " samples, from the method best on the finest mesh.")
            .table("errors", errors);
    for (Map.Entry<String, Figure> figure : figures.entrySet()) {
      findings = findings.figure(figure.getKey(), figure.getValue());
    }
    return findings;
  }

  static Findings study(boolean quick, Sampling sampling) {
    StudyResult thesis =
        setUp(clenshawLord(3)).withDegrees(quick ? new int[] {1} : new int[] {1, 2}).run(sampling);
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
                SOURCE
                    + " The solution is that of -(a u')' = 1, with a the nodal interpolant of exp(T).")
            .paragraph(
                "The rate is that of clenshaw-lord with m = 3 at degree 1, fitted on 2^6 to 2^9 cells against 2^11, over "
                    + sampling.samples()
                    + " samples; the half width is that of its 95% interval. Order 3 smooths the field at these scales, so the field converges faster than theory allows, and to the wrong limit. "
                    + "The method best has no such error. The published rates, of Tables 4.1 and 4.2, come from dense matrix products that rounding destroys on these meshes, and cannot be matched.")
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
        ConvergenceStudy.on(unitInterval())
            .withLevels(1, FINEST - 1)
            .withReference(FINEST)
            .withFit(6, 9)
            .withSolution(Diffusion.logNormal().withCoefficient(Diffusion.Coefficient.NODAL));
    for (double alpha : ALPHAS) {
      study = study.withField(Spde.of(alpha / 2).withOptions(options));
    }
    return study;
  }

  /** Samples for the noise of the finest mesh. */
  private static List<FeFunction> draw(
      Spde model, FunctionSpace space, FunctionSpace finest, Sampling sampling) {
    Noise noise = new Noise(sampling.seed(), 0, sampling.samples());
    noise.load(finest);
    return model.on(space).draw(noise).stream()
        .flatMap(
            block ->
                FeFunction.ofColumns(finest, finest.interpolationFrom(space).times(block)).stream())
        .toList();
  }

  private static FractionalOptions clenshawLord(int order) {
    return FractionalOptions.DEFAULT.withMethod("clenshaw-lord").withOrder(order);
  }

  private static Mesh unitInterval() {
    return Grids.box(new double[] {0}, new double[] {1}, 1);
  }
}
