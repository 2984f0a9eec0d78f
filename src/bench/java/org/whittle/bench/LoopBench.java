package org.whittle.bench;

import static org.whittle.Whittle.*;

/** The diffusion workload as a plain loop over weak forms: {@code MESH SAMPLES}. */
public final class LoopBench {
  private LoopBench() {}

  public static void main(String[] args) {
    var V = functionSpace(readMesh(args[0]), "P", 1);
    var u = trialFunction(V);
    var v = testFunction(V);
    var field = fractionalSpde(inner(grad(u), grad(v)).plus(u.times(v).times(100)).times(dx), 0.75);
    double tau = 1 / Math.sqrt(20 * Math.PI);
    int count = Integer.parseInt(args[1]);

    double sum = 0;
    for (var T : field.samples(1, count)) {
      var a = interpolate(exp(T.dividedBy(tau)), V);
      var p =
          solve(
              a.times(inner(grad(u), grad(v))).times(dx),
              v.times(dx),
              dirichletBC(V, 0.0, onBoundary()));
      sum += assembleScalar(p.times(dx));
    }
    System.out.println(sum / count);
  }
}
