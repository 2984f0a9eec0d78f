import static org.whittle.Whittle.*;

import java.util.Arrays;

/** Poisson's equation with a Gaussian source: the solution's mean, variance and modes. */
public class RandomLoad {
  public static void main(String[] args) {
    var mesh = unitSquareMesh(32, 32);
    var V = functionSpace(mesh, "P", 1);
    var u = trialFunction(V);
    var v = testFunction(V);
    var poisson =
        linearProblem(inner(grad(u), grad(v)).times(dx), dirichletBC(V, 0.0, onBoundary()));

    double length = 0.4;
    double sigma = Math.pow(2 * Math.PI * length * length, -0.25);
    var f =
        karhunenLoeve(gaussianCovariance(length).scaledBy(sigma))
            .withMean(expression(mesh, "2 * cos(2*pi*x) * cos(1.5*pi*y)"))
            .withTolerance(1e-9)
            .on(V);
    var solution = f.solve(poisson);

    System.out.println("rank = " + f.truncation().rank());
    System.out.println("first eigenvalue = " + solution.eigenvalues()[0]);
    System.out.println(
        "largest variance = " + Arrays.stream(solution.variance().values()).max().orElseThrow());
    System.out.println("L2 norm of the mean = " + norm(solution.mean(), L2));
    for (var realisation : solution.samples(/* seed= */ 1, 3)) {
      System.out.println("u(0.5, 0.5) = " + realisation.at(0.5, 0.5));
    }
  }
}
