import static org.whittle.Whittle.*;

/**
 * Prints the measure of each mesh file named, and the integral of u for -Laplace u = 1, u = 0 on
 * its boundary.
 */
public class Torsion {
  public static void main(String[] args) {
    for (String file : args) {
      var mesh = readMesh(file);
      var V = functionSpace(mesh, "P", 1);
      var u = trialFunction(V);
      var v = testFunction(V);
      var uh =
          solve(inner(grad(u), grad(v)).times(dx), v.times(dx), dirichletBC(V, 0.0, onBoundary()));
      double measure = assembleScalar(expression(mesh, "1").times(dx));
      System.out.println(file + "\t" + measure + "\t" + assembleScalar(uh.times(dx)));
    }
  }
}
