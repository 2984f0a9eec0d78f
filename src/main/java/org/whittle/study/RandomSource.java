package org.whittle.study;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.field.KarhunenLoeve;
import org.whittle.field.KarhunenLoeveField;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.solve.LinearProblem;
import org.whittle.space.FunctionSpace;

/**
 * The problem -Laplace u = f with u = 0 on the boundary and a Gaussian f, solved for the law of u.
 * It is the subject of the University of Basel's programming sheet of March 2025.
 *
 * @param source the expansion of f
 * @param solution the expansion of u
 */
public record RandomSource(KarhunenLoeveField source, KarhunenLoeveField solution) {
  /** The sheet's correlation length. */
  public static final double LENGTH = 0.4;

  /** The sheet's tolerance for the trace. */
  public static final double TOLERANCE = 1e-9;

  public static RandomSource solve(KarhunenLoeve model, FunctionSpace space) {
    if (!space.element().isContinuous()) {
      throw new InvalidInputException(
          "The Poisson problem needs continuous elements, not " + space + ". Use the family P.");
    }
    Form laplace =
        Operators.inner(
                Operators.grad(Expr.trialFunction(space)), Operators.grad(Expr.testFunction(space)))
            .times(Measure.CELLS);
    try (LinearProblem problem =
        new LinearProblem(
            laplace, "auto", List.of(DirichletBC.of(space, Expr.of(0), Region.all())))) {
      KarhunenLoeveField source = model.on(space);
      return new RandomSource(source, source.solve(problem));
    }
  }

  /** The sheet's standard deviation of f, (2 pi length^2)^(-1/4). */
  public static double sigma(double length) {
    return Math.pow(2 * Math.PI * length * length, -0.25);
  }

  /** The sheet's mean of f, 2 cos(2 pi x) cos(1.5 pi y), with y = 0 on a line. */
  public static Expr mean(Mesh mesh) {
    return Expr.of(
        mesh, mesh.gdim() == 1 ? "2*cos(2*pi*x)" : "2*cos(2*pi*x)*cos(1.5*pi*y)", Map.of());
  }

  /** The largest nodal variance of u. */
  public double maxVariance() {
    return Arrays.stream(solution.variance().values()).max().orElseThrow();
  }

  /** The mean and the variance of u, its first four modes and its first three samples, by name. */
  public Map<String, FeFunction> functions(long seed) {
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
}
