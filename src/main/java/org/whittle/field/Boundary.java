package org.whittle.field;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.Expr;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/** What a field does at the edge of its mesh. */
public enum Boundary {
  /** It is zero there. */
  DIRICHLET,
  /**
   * No flux crosses. This doubles the variance on an edge, and quadruples it in a square's corner.
   */
  NEUMANN,
  /** The outward derivative is -kappa times the field, which lessens the edge's effect. */
  ROBIN,
  /** The field goes on beyond the mesh, so the edge has no effect. */
  STATIONARY;

  /**
   * The conditions that it puts on a space.
   *
   * @hidden
   */
  public List<DirichletBC> conditions(FunctionSpace space) {
    return this == DIRICHLET
        ? (space.periodicAxes().isEmpty() ? Optional.of(Region.all()) : space.boundary())
            .map(edge -> DirichletBC.of(space, Expr.of(0), edge)).stream().toList()
        : List.of();
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
