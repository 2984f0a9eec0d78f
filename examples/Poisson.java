import static org.whittle.Whittle.*;

/** Solves -Laplace u = f on the unit square, and measures the error against the known solution. */
public class Poisson {
  public static void main(String[] args) {
    var mesh = unitSquareMesh(32, 32);
    var V = functionSpace(mesh, "P", 2);
    var u = trialFunction(V);
    var v = testFunction(V);
    var f = expression(mesh, "2 * pi^2 * sin(pi*x) * sin(pi*y)");

    var uh =
        solve(
            inner(grad(u), grad(v)).times(dx),
            f.times(v).times(dx),
            dirichletBC(V, 0.0, onBoundary()));

    System.out.println("u(0.5, 0.5) = " + uh.at(0.5, 0.5));
    System.out.println(
        "L2 error = " + errorNorm(expression(mesh, "sin(pi*x) * sin(pi*y)"), uh, L2));
  }
}
