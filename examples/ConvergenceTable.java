import static org.whittle.Whittle.*;

/**
 * Solves -div(a grad u) = f at degrees 1 to 3 on four meshes, and prints the errors and their
 * rates. Given the name of a PNG file, it plots them too.
 */
public class ConvergenceTable {
  public static void main(String[] args) {
    var mesh = unitSquareMesh(4, 4);
    var exact = expression(mesh, "sin(pi*x) * exp(y)");
    var a = expression(mesh, "1 + x*y");
    var f = div(a.times(grad(exact))).negate();
    int levels = 4;
    int[] degrees = {1, 2, 3};

    var table =
        convergenceTable(
            mesh,
            exact,
            V -> {
              var u = trialFunction(V);
              var v = testFunction(V);
              return solve(
                  a.on(V.mesh()).times(inner(grad(u), grad(v))).times(dx),
                  f.on(V.mesh()).times(v).times(dx),
                  dirichletBC(V, exact, onBoundary()));
            },
            levels,
            degrees);

    System.out.println(table);
    if (args.length > 0) {
      plot(args[0], table);
    }
  }
}
