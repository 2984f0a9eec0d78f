package org.whittle.solve.internal;

import java.lang.ref.SoftReference;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.whittle.assembly.Assembly;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.mesh.Mesh;
import org.whittle.solve.LinearProblem;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * The true L2 projection: solves M p = b with b the integrals of the function against the basis. On
 * another mesh those are taken over the finer cells, or over the cells' intersections.
 */
public final class Projection implements Transfer {
  @Override
  public FeFunction apply(Expr function, FunctionSpace space) {
    Expr f = Spaces.checked(function, space);
    return space.isMixed()
        ? Spaces.byParts(this, f, space)
        : FeFunction.of(space, mass(space).solve(load(f, space)));
  }

  private static double[] load(Expr f, FunctionSpace space) {
    Mesh target = space.mesh();
    Mesh source = f.mesh().orElseThrow();
    if (source == target) {
      Form load = Operators.inner(f, Expr.testFunction(space)).times(Measure.CELLS);
      return LinearProblem.load(Assembly.thorough(load, 0, 0), space);
    }
    if (source.levelsBelow(target) > 0) {
      FunctionSpace fine = space.on(source).envelope();
      return fine.restrictionTo(space).times(load(f, fine));
    }
    f.requireKnown("A function from another mesh");
    return target.levelsBelow(source) > 0
        ? load(Spaces.lifted(f, target), space)
        : Supermesh.load(f, space);
  }

  /** The factored mass matrix, kept while memory allows. */
  private static PreparedSolver mass(FunctionSpace space) {
    LinearSolver solver = LinearSolver.named("auto");
    AtomicReference<SoftReference<PreparedSolver>> kept =
        space
            .memo()
            .get(
                List.of(Projection.class, solver),
                () -> new AtomicReference<>(new SoftReference<>(null)));
    PreparedSolver mass = Objects.requireNonNull(kept.get()).get();
    if (mass == null) {
      mass = solver.prepare(Assembly.mass(space));
      kept.set(new SoftReference<>(mass));
    }
    return mass;
  }
}
