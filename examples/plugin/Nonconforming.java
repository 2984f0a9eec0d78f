import static org.whittle.Whittle.*;

/** Solves Poisson's equation with the plug-in's element and solver. The L2 error falls as h^2. */
public class Nonconforming {
  public static void main(String[] args) {
    System.out.println("cells\tdofs\terror");
    for (int n = 4; n <= 16; n *= 2) {
      var mesh = unitSquareMesh(n, n);
      var V = functionSpace(mesh, "CR", 1);
      var u = trialFunction(V);
      var v = testFunction(V);
      var exact = expression(mesh, "sin(pi*x) * exp(y)");
      var uh =
          solve(
              inner(grad(u), grad(v)).times(dx),
              div(grad(exact)).negate().times(v).times(dx),
              "dense",
              dirichletBC(V, exact, onBoundary()));
      System.out.println(n + "\t" + V.dim() + "\t" + errorNorm(exact, uh, L2));
    }
  }
}
