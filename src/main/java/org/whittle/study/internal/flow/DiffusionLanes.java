package org.whittle.study.internal.flow;

import static org.whittle.linalg.LaneSolver.LANES;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.assembly.Assembly;
import org.whittle.assembly.ConstraintMethod;
import org.whittle.core.Parallel;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.LaneSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.space.FunctionSpace;

/** Solves a {@link Diffusion} on one space for eight conductivities at a time. */
public final class DiffusionLanes {
  private final FunctionSpace space;
  private final DiffusionData data;
  private final LaneSolver solver;
  private final ConstraintMethod method = ConstraintMethod.named("elimination");
  private final int[] fixed;
  private final double[] heads;

  /** The systems as a function of a nodal conductivity of degree 1, which spares their assembly. */
  private final @Nullable SystemMap map;

  private DiffusionLanes(
      FunctionSpace space, DiffusionData data, LaneSolver solver, boolean linear) {
    this.space = space;
    this.data = data;
    this.solver = solver;
    fixed = data.condition.dofs();
    heads = data.condition.values();
    double[] noLoad = new double[space.dim()];
    map =
        linear
            ? SystemMap.probe(
                space.pattern(space),
                solver.entries(),
                a ->
                    constrain(
                        Assembly.matrix(data.forms.quickFlow(FeFunction.of(space, a))), noLoad),
                a -> assemble(FeFunction.of(space, a)))
            : null;
  }

  public static Optional<DiffusionLanes> of(
      FunctionSpace space, DiffusionData data, boolean nodal) {
    SparsityPattern pattern = space.pattern(space);
    boolean linear = nodal && space.element().embeddedDegree() == 1;
    return LaneSolver.of(pattern, () -> typical(space, data))
        .filter(solver -> staysSymmetric(pattern, data.condition.dofs()))
        .map(solver -> new DiffusionLanes(space, data, solver, linear));
  }

  /** With a random conductivity, an entry is zero only if it is for every conductivity. */
  private static SparseMatrix typical(FunctionSpace space, DiffusionData data) {
    double[] values = new SplittableRandom(1).doubles(space.dim(), 1, 2).toArray();
    return data.matrix(data.forms.quickFlow(FeFunction.of(space, values)));
  }

  /**
   * Whether the treatment of Dirichlet conditions, which a plug-in may replace, suits the solver.
   */
  private static boolean staysSymmetric(SparsityPattern pattern, int[] fixed) {
    SparseMatrix ones = new SparseMatrix(pattern);
    Arrays.fill(ones.values(), 1);
    SparseMatrix constrained = ConstraintMethod.named("elimination").matrix(ones, fixed);
    return constrained.pattern() == pattern && constrained.isSymmetric();
  }

  /**
   * The solutions by their places in the list, without those that are unsuitable or that failed.
   */
  public Map<Integer, FeFunction> solve(List<Expr> conductivities, Predicate<Expr> suitable) {
    int[] chosen =
        IntStream.range(0, conductivities.size())
            .filter(k -> suitable.test(conductivities.get(k)))
            .toArray();
    Map<Integer, FeFunction> solutions = new ConcurrentHashMap<>();
    Parallel.forEach(
        (chosen.length + LANES - 1) / LANES,
        group -> {
          int from = LANES * group;
          int[] places = Arrays.copyOfRange(chosen, from, Math.min(chosen.length, from + LANES));
          solveGroup(conductivities, places, solutions);
        });
    return solutions;
  }

  private void solveGroup(
      List<Expr> conductivities, int[] places, Map<Integer, FeFunction> solutions) {
    SystemMap.Systems systems =
        systems(Arrays.stream(places).mapToObj(conductivities::get).toList());
    Block u = systems.rightHandSides();
    BitSet failed = solver.solve(systems.matrices(), u);
    for (int k = 0; k < fixed.length; k++) {
      Arrays.fill(u.data(), LANES * fixed[k], LANES * fixed[k] + u.columns(), heads[k]);
    }
    double[] squares = u.dots(u);
    List<FeFunction> functions = FeFunction.ofColumns(space, u);
    for (int j = 0; j < places.length; j++) {
      if (!failed.get(j) && Double.isFinite(squares[j])) {
        solutions.put(places[j], functions.get(j));
      }
    }
  }

  private SystemMap.Systems systems(List<Expr> group) {
    if (map != null) {
      return map.apply(
          Block.ofColumns(group.stream().map(a -> ((FeFunction) a).values()).toList()));
    }
    List<SystemMap.Sample> each = group.stream().map(this::assemble).toList();
    return new SystemMap.Systems(
        Block.ofColumns(each.stream().map(SystemMap.Sample::matrix).toList()),
        Block.ofColumns(each.stream().map(SystemMap.Sample::rightHandSide).toList()));
  }

  private SystemMap.Sample assemble(Expr conductivity) {
    return constrain(data.matrix(data.forms.quickFlow(conductivity)), data.load);
  }

  private SystemMap.Sample constrain(SparseMatrix a, double[] load) {
    double[] all = method.matrix(a, fixed).values();
    int[] entries = solver.entries();
    double[] read = new double[entries.length];
    for (int k = 0; k < read.length; k++) {
      read[k] = all[entries[k]];
    }
    return new SystemMap.Sample(read, method.rightHandSide(a, load, fixed, heads));
  }
}
