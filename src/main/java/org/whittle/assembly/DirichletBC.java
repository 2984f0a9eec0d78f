package org.whittle.assembly;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.whittle.assembly.internal.NodalEvaluation;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.Scalar;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.space.Subspace;

/** Prescribed values for the degrees of freedom whose nodes lie on some facets. */
public final class DirichletBC implements Serializable {
  private static final long serialVersionUID = 1;

  private final FunctionSpace space;
  private final int[] dofs;
  private final double[] values;

  private DirichletBC(FunctionSpace space, int[] dofs, double[] values) {
    this.space = space;
    this.dofs = dofs;
    this.values = values;
  }

  public static DirichletBC of(FunctionSpace space, Expr value, Region where) {
    return on(
        space,
        IntStream.range(0, space.components()).toArray(),
        Assembly.fitted(value, space.mesh(), space.shape()),
        where);
  }

  public static DirichletBC of(Subspace part, Expr value, Region where) {
    return on(
        part.space(),
        new int[] {part.component()},
        Assembly.fitted(value, part.space().mesh(), List.of()),
        where);
  }

  /**
   * One condition that does the work of several on this space. Where they overlap, the last wins.
   */
  public static DirichletBC merge(FunctionSpace space, List<DirichletBC> conditions) {
    for (DirichletBC bc : conditions) {
      if (bc.space != space) {
        throw InvalidInputException.of(
            "The Dirichlet condition is on %s, but the form is on another space, %s.",
            bc.space, space);
      }
    }
    if (conditions.size() == 1) {
      return conditions.get(0);
    }
    int[] dofs =
        conditions.stream()
            .flatMapToInt(bc -> Arrays.stream(bc.dofs))
            .sorted()
            .distinct()
            .toArray();
    double[] values = new double[dofs.length];
    for (DirichletBC bc : conditions) {
      for (int k = 0; k < bc.dofs.length; k++) {
        values[Arrays.binarySearch(dofs, bc.dofs[k])] = bc.values[k];
      }
    }
    return new DirichletBC(space, dofs, values);
  }

  public FunctionSpace space() {
    return space;
  }

  /** The constrained degrees of freedom, ascending. */
  public int[] dofs() {
    return dofs.clone();
  }

  /** The value for each of {@link #dofs}. */
  public double[] values() {
    return values.clone();
  }

  private static DirichletBC on(FunctionSpace space, int[] components, Expr value, Region where) {
    Facets facets = where.facets(space.mesh());
    int[] nodes = nodesOn(space, facets);
    IntToDoubleFunction[] lookUp = new IntToDoubleFunction[components.length];
    if (value.components().stream().allMatch(Scalar.Constant.class::isInstance)) {
      Arrays.setAll(lookUp, c -> node -> ((Scalar.Constant) value.components().get(c)).value());
    } else {
      FunctionSpace target = value.shape().isEmpty() ? space.scalar() : space;
      double[] all =
          NodalEvaluation.of(
              value, target, IntStream.range(0, facets.count()).map(facets::cell).toArray(), 0);
      Arrays.setAll(lookUp, c -> node -> all[node * components.length + c]);
    }
    int[] dofs = new int[nodes.length * components.length];
    double[] values = new double[dofs.length];
    for (int k = 0; k < dofs.length; k++) {
      int node = nodes[k / components.length];
      dofs[k] = node * space.components() + components[k % components.length];
      values[k] = lookUp[k % components.length].applyAsDouble(node);
      if (!Double.isFinite(values[k])) {
        throw InvalidInputException.of(
            "The Dirichlet value is %s at %s, but must be finite.",
            values[k], Numbers.format(space.dofCoordinates()[dofs[k]]));
      }
    }
    return new DirichletBC(space, dofs, values);
  }

  private static int[] nodesOn(FunctionSpace space, Facets facets) {
    BitSet nodes = new BitSet();
    for (int i = 0; i < space.element().size(); i++) {
      double[] lambda = space.element().node(i);
      for (int f = 0; f < facets.count(); f++) {
        if (Math.abs(lambda[facets.local(f)]) < 1e-12) {
          nodes.set(space.node(facets.cell(f), i));
        }
      }
    }
    if (nodes.isEmpty()) {
      throw InvalidInputException.of(
          "No node of %s lies on a facet, so it takes no Dirichlet condition. Impose it weakly, with ds.",
          space);
    }
    return nodes.stream().toArray();
  }
}
