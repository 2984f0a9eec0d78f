package org.whittle.study;

import java.io.Serializable;
import java.util.Optional;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;

/**
 * What a sample of a field leads to: usually the solution of a weak form with it as a coefficient.
 */
@FunctionalInterface
public interface Response extends Serializable {
  /**
   * Threads call this at once. Write the form on the field's mesh, which differs between levels.
   */
  FeFunction solve(FeFunction field);

  /**
   * The space of the solutions for fields in this one, if it is known without solving. A run asks
   * before it samples, so this is the place to refuse a problem that does not fit the mesh.
   */
  default Optional<FunctionSpace> solutionSpace(FunctionSpace fieldSpace) {
    return Optional.empty();
  }

  /** This problem as a convergence study solves it, where its own approximations must not show. */
  default Response forStudy() {
    return this;
  }
}
