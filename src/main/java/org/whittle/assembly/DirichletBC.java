package org.whittle.assembly;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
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

  /**
   * For a vector element this fixes the normal (H(div)) or the tangential (H(curl)) part of the
   * value.
   */
  public static DirichletBC of(FunctionSpace space, Expr value, Region where) {
    Expr fitted = Assembly.fitted(value, space.mesh(), space.shape());
    if (!space.isMixed()) {
      return on(space, fitted, where);
    }
    List<Expr> parts = fitted.split(space);
    return merge(
        space,
        IntStream.range(0, parts.size())
            .mapToObj(k -> of(space.sub(k), parts.get(k), where))
            .toList());
  }

  public static DirichletBC of(Subspace part, Expr value, Region where) {
    DirichletBC alone = of(part.collapse(), value, where);
    return new DirichletBC(
        part.space(), Arrays.stream(alone.dofs).map(part.embedding()).toArray(), alone.values);
  }

  /**
   * The condition on the same degrees of freedom, with a value for each.
   *
   * @hidden
   */
  public DirichletBC withValues(double[] others) {
    return new DirichletBC(space, dofs, others);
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

  private static DirichletBC on(FunctionSpace space, Expr value, Region where) {
    Facets facets = where.facets(space.mesh());
    int[] nodes = nodesOn(space, facets);
    int n = space.components();
    boolean constant =
        space.element().isNodal()
            && value.components().stream().allMatch(Scalar.Constant.class::isInstance);
    double[] all =
        constant
            ? null
            : NodalEvaluation.of(
                value, space, IntStream.range(0, facets.count()).map(facets::cell).toArray(), 0);
    int[] dofs = new int[nodes.length * n];
    double[] values = new double[dofs.length];
    for (int k = 0; k < dofs.length; k++) {
      dofs[k] = nodes[k / n] * n + k % n;
      values[k] =
          all == null ? ((Scalar.Constant) value.components().get(k % n)).value() : all[dofs[k]];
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
        if (Math.abs(space.mesh().cellType().facetCoordinate(facets.local(f), lambda)) < 1e-12) {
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

  @Override
  public String toString() {
    return "a Dirichlet condition on %s degrees of freedom of %s".formatted(dofs.length, space);
  }
}
