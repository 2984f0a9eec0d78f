package org.whittle.bench;

import static org.whittle.Whittle.*;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * One problem from mesh to answer with the default solver: {@code PROBLEM CELLS DEGREE}. It prints
 * the work of the load, as JSON. The forms are those of {@code solve_peer.py}.
 */
public final class SolveBench {
  private static final String STOKES = "inner(grad(u), grad(v))*dx - p*div(v)*dx - q*div(u)*dx";
  private static final String STIRRING = "900*(x[1]**2*v[0] - x[0]*v[1])*dx";

  private SolveBench() {}

  public static void main(String[] args) {
    int n = Integer.parseInt(args[1]);
    int degree = Integer.parseInt(args[2]);
    double work =
        switch (args[0]) {
          case "poisson" ->
              clamped(
                  functionSpace(unitCubeMesh(n, n, n), "P", degree),
                  "(1 + 9*x[0]*x[1])*inner(grad(u), grad(v))*dx",
                  "v*dx");
          case "elasticity" ->
              clamped(
                  vectorFunctionSpace(unitCubeMesh(n, n, n), "P", degree),
                  "(2*inner(sym(grad(u)), sym(grad(v))) + 1.5*div(u)*div(v))*dx",
                  "-v[2]*dx");
          case "darcy" -> darcy(unitSquareMesh(n, n), degree);
          case "stokes", "newton" -> flow(unitSquareMesh(n, n), degree, args[0].equals("newton"));
          default -> throw new IllegalArgumentException("There is no problem " + args[0] + ".");
        };
    System.out.println("{\"answer\": " + work + "}");
  }

  private static double clamped(FunctionSpace V, String a, String load) {
    return linear(V, a, load, dirichletBC(V, 0.0, onBoundary("left")));
  }

  private static double darcy(Mesh mesh, int degree) {
    return linear(
        mixedSpace(functionSpace(mesh, "RT", degree), functionSpace(mesh, "DG", degree - 1)),
        "(1 + 9*x[0]*x[1])*dot(u, v)*dx - p*div(v)*dx - q*div(u)*dx",
        "x[1]*q*dx");
  }

  /** The right side is open, which fixes the pressure. */
  private static double flow(Mesh mesh, int degree, boolean inertia) {
    FunctionSpace W =
        mixedSpace(vectorFunctionSpace(mesh, "P", degree), functionSpace(mesh, "P", degree - 1));
    DirichletBC[] walls =
        Stream.of("left", "bottom", "top")
            .map(side -> dirichletBC(W.sub(0), 0.0, onBoundary(side)))
            .toArray(DirichletBC[]::new);
    if (!inertia) {
      return linear(W, STOKES, STIRRING, walls);
    }
    String residual = STOKES + " + dot(grad(u)*u, v)*dx - " + STIRRING;
    return work(
        STIRRING, newton(function(W), w -> named(residual, split(w), testFunctions(W)), walls));
  }

  private static double linear(FunctionSpace W, String a, String load, DirichletBC... conditions) {
    List<? extends Expr> tests = testFunctions(W);
    return work(
        load, solve(named(a, trialFunctions(W), tests), named(load, List.of(), tests), conditions));
  }

  private static double work(String load, FeFunction solution) {
    return assembleScalar(named(load, List.of(), split(solution)));
  }

  private static Form named(String text, List<? extends Expr> trials, List<? extends Expr> tests) {
    Map<String, Expr> names = new HashMap<>();
    for (int i = 0; i < tests.size(); i++) {
      names.put("vq".substring(i, i + 1), tests.get(i));
      if (!trials.isEmpty()) {
        names.put("up".substring(i, i + 1), trials.get(i));
      }
    }
    return form(text, names);
  }
}
