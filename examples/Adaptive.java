import static org.whittle.Whittle.*;

import java.util.Arrays;
import java.util.Map;

/**
 * Solves -Laplace u = 1 on the L shape, and refines the cells that hold half of the estimated
 * squared error. Prints the unknowns N, the estimate and the H1 error, which falls like N^(-p/2).
 * The arguments are the degree p and a PNG file for the last mesh.
 */
public class Adaptive {
  public static void main(String[] args) {
    int p = args.length > 0 ? Integer.parseInt(args[0]) : 1;
    var square = rectangleMesh(-1, -1, 1, 1, 4, 4);
    var mesh = square.submesh(c -> square.cellMidpoint(c)[0] < 0 || square.cellMidpoint(c)[1] > 0);
    while (mesh.numCells() < 6000) {
      var V = functionSpace(mesh, "P", p);
      var v = testFunction(V);
      var a = inner(grad(trialFunction(V)), grad(v)).times(dx);
      var u = solve(a, v.times(dx), dirichletBC(V, 0.0, onBoundary()));

      var names = Map.of("u", u, "w", testFunction(functionSpace(mesh, "DG", 0)));
      var residual = "h**2*(1 + div(grad(u)))**2*w*dx + avg(h)*jump(grad(u), n)**2*avg(w)*dS";
      double[] squares = assembleVector(form(residual, names)).getData();
      double total = Arrays.stream(squares).sum();
      // The squared error is the integral of the exact solution less that of u.
      double error = Math.sqrt(0.21407580268 - assembleScalar(u.times(dx)));
      System.out.println(V.dim() + "\t" + Math.sqrt(total) + "\t" + error);

      double[] sorted = Arrays.stream(squares).sorted().toArray();
      int unmarked = 0;
      for (double sum = sorted[0]; sum <= total / 2; sum += sorted[unmarked]) {
        unmarked++;
      }
      double least = sorted[unmarked];
      mesh = refine(mesh, cell -> squares[cell] >= least);
    }
    if (args.length > 1) {
      plot(args[1], mesh);
    }
  }
}
