package org.whittle.report;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.whittle.core.Numbers;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.KarhunenLoeveField;
import org.whittle.field.PivotedCholesky;
import org.whittle.form.FeFunction;
import org.whittle.solve.Norm;
import org.whittle.study.RandomSourceProblem;

/** The four exercises of the Basel sheet on Poisson's equation with a random source. */
public final class RandomSourceReport {
  private static final double CHECK_TOLERANCE = 1e-9;

  private record Check(int points, double tolerance, int rank, double frobeniusError) {}

  private record Source(
      int nodes,
      int rank,
      double trace,
      double remainingTrace,
      boolean capped,
      double maxVariance) {}

  private record Mode(int mode, double eigenvalue, double cumulativeShare) {}

  private RandomSourceReport() {}

  /** Exercise 1 is the sheet's own fixed test; the others show this problem. */
  public static Findings of(RandomSourceProblem problem, long seed) {
    KarhunenLoeveField solution = problem.solution();
    KarhunenLoeveField.Truncation cut = solution.truncation();
    Map<String, FeFunction> functions = functions(solution, seed);
    Findings findings =
        Findings.titled("Poisson's equation with a random source")
            .paragraph(
                "-Laplace u = f in %s, with u = 0 on the boundary. The source f is the %s."
                    .formatted(solution.space(), problem.model()))
            .paragraph(
                "Exercise 1. Pivoted Cholesky of exp(-r^2) on a 101 x 101 grid of the unit square. The sheet expects an error of the order of 1e-10.")
            .table("cholesky", List.of(check()))
            .paragraph(
                "Exercise 2. The source's low-rank factor on this mesh, and the variance of u."
                    + (cut.capped()
                        ? " The rank cap was reached, so the remaining trace is above the tolerance."
                        : ""))
            .table(
                "source",
                List.of(
                    new Source(
                        solution.space().dim(),
                        cut.rank(),
                        cut.trace(),
                        cut.remainingTrace(),
                        cut.capped(),
                        problem.maxVariance())));
    findings = pictures(findings, functions, "variance");
    if (solution.rank() > 0) {
      List<Mode> modes = modes(solution.eigenvalues());
      findings =
          findings
              .figure(
                  "eigenvalues",
                  Plot.of("Eigenvalues of the covariance operators", "mode", "eigenvalue")
                      .logY()
                      .line(
                          "source f",
                          numbers(problem.source().rank()),
                          problem.source().eigenvalues())
                      .line("solution u", numbers(solution.rank()), solution.eigenvalues()))
              .paragraph("Exercise 3. The first eigenpairs of the covariance of u.")
              .table("leading", modes.subList(0, Math.min(6, modes.size())))
              .data("eigenvalues", modes);
      findings = pictures(findings, functions, "mode");
    }
    findings =
        findings.paragraph(
            "Exercise 4. The mean of u, whose L2 norm is "
                + Numbers.format(Norm.L2.of(solution.mean()), 6)
                + ", and three realisations.");
    return pictures(pictures(findings, functions, "mean"), functions, "realisation")
        .functions("solution", functions);
  }

  /** The variance, the first four modes, the mean and the first three samples, by name. */
  private static Map<String, FeFunction> functions(KarhunenLoeveField solution, long seed) {
    Map<String, FeFunction> functions = new LinkedHashMap<>();
    functions.put("variance", solution.variance());
    for (int k = 0; k < Math.min(4, solution.rank()); k++) {
      functions.put("mode_" + (k + 1), solution.mode(k));
    }
    functions.put("mean", solution.mean());
    List<FeFunction> samples = solution.samples(seed, 3);
    for (int k = 0; k < samples.size(); k++) {
      functions.put("realisation_" + (k + 1), samples.get(k));
    }
    return functions;
  }

  private static Check check() {
    double[][] grid =
        IntStream.range(0, 101 * 101)
            .mapToObj(k -> new double[] {Math.floorDiv(k, 101) / 100.0, k % 101 / 100.0})
            .toArray(double[][]::new);
    PivotedCholesky factor =
        PivotedCholesky.of(CovarianceFunction.gaussian(Math.sqrt(0.5)), grid, CHECK_TOLERANCE);
    return new Check(grid.length, CHECK_TOLERANCE, factor.rank(), factor.frobeniusError());
  }

  private static List<Mode> modes(double[] eigenvalues) {
    double[] sums = eigenvalues.clone();
    for (int k = 1; k < sums.length; k++) {
      sums[k] += sums[k - 1];
    }
    return IntStream.range(0, sums.length)
        .mapToObj(k -> new Mode(k + 1, eigenvalues[k], sums[k] / sums[sums.length - 1]))
        .toList();
  }

  private static double[] numbers(int count) {
    return IntStream.rangeClosed(1, count).asDoubleStream().toArray();
  }

  private static Findings pictures(
      Findings before, Map<String, FeFunction> functions, String prefix) {
    Map<String, Figure> figures = new LinkedHashMap<>();
    functions.forEach(
        (name, f) -> {
          if (name.startsWith(prefix)) {
            String words =
                Character.toUpperCase(name.charAt(0)) + name.substring(1).replace('_', ' ');
            figures.put(name, Picture.of(words + " of u", f));
          }
        });
    return before.figures(figures);
  }
}
