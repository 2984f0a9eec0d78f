import static org.whittle.Whittle.*;

/** Solves -div(a grad u) = f at degrees 1 to 4, beside the interpolant and the projection of u. */
public class SwapDegree {
  public static void main(String[] args) {
    var mesh = unitSquareMesh(8, 8);
    var exact = expression(mesh, "sin(pi*x) * exp(y)");
    var a = expression(mesh, "1 + x*y");
    var f = div(a.times(grad(exact))).negate();

    System.out.println(
        "degree\tdofs\tsolution_l2\tsolution_h1_semi\tinterpolation_l2\tprojection_l2");
    for (int degree = 1; degree <= 4; degree++) {
      var V = functionSpace(mesh, "P", degree);
      var u = trialFunction(V);
      var v = testFunction(V);
      var uh =
          solve(
              a.times(inner(grad(u), grad(v))).times(dx),
              f.times(v).times(dx),
              dirichletBC(V, exact, onBoundary()));

      System.out.printf(
          "%d\t%d\t%.4e\t%.4e\t%.4e\t%.4e%n",
          degree,
          V.dim(),
          errorNorm(exact, uh, L2),
          errorNorm(exact, uh, H10),
          errorNorm(exact, interpolate(exact, V), L2),
          errorNorm(exact, project(exact, V), L2));
    }
  }
}
