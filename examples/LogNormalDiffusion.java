import static org.whittle.Whittle.*;

import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;

/**
 * One realisation of flow through a log-normal medium: the same noise on two meshes and at three
 * degrees.
 */
public class LogNormalDiffusion {
  public static void main(String[] args) {
    var coarse = args.length > 0 ? readMesh(args[0]) : unitSquareMesh(16, 16);
    var fine = refine(refine(coarse));
    var noise = whiteNoise(fine, /* seed= */ 42, /* index= */ 0);
    var reference = pressure(fine, 3, noise);

    System.out.println("degree\tinterpolated\tprojected");
    for (int degree = 1; degree <= 3; degree++) {
      var p = pressure(coarse, degree, noise);
      System.out.printf(
          "%d\t%.4e\t%.4e%n",
          degree,
          norm(reference.minus(interpolate(p, reference.space())), L2),
          norm(project(reference, p.space()).minus(p), L2));
    }
    write("pressure.vtu", reference);
  }

  /**
   * Solves (4 - Laplace)^(7/8) T = 5 W, then -div(exp(T) grad p) = 1, both zero on the boundary.
   */
  static FeFunction pressure(Mesh mesh, int degree, Expr noise) {
    var V = functionSpace(mesh, "P", degree);
    var u = trialFunction(V);
    var v = testFunction(V);
    var bc = dirichletBC(V, 0.0, onBoundary());

    var operator = inner(grad(u), grad(v)).plus(u.times(v).times(4.0)).times(dx);
    var T = fractionalSpde(operator, 0.875, bc).solve(noise.times(5.0).times(v).times(dx));

    return solve(exp(T).times(inner(grad(u), grad(v))).times(dx), v.times(dx), bc);
  }
}
