package org.whittle.study;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.run.WithIndex;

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
   * What Monte Carlo calls. In a plain run the index counts the samples from 0. In a multilevel run
   * its low 32 bits count those of one term, and the others name the term, so that it can seed
   * further randomness: only the two sides of a difference share an index.
   */
  default FeFunction solveSample(FeFunction field, long index) {
    return solve(field);
  }

  /** A response that sees the index of {@link #solveSample}, as {@code (T, index) -> ...}. */
  static Response indexed(Indexed response) {
    return new WithIndex.OfResponse(response);
  }

  /** A response of a sample and its index. */
  @FunctionalInterface
  interface Indexed extends Serializable {
    FeFunction solve(FeFunction field, long index);
  }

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

  /**
   * The solutions that are faster to find side by side, by their fields' places in the list. The
   * others, which should include all that need a notice or an error, are left to {@link #solve}.
   */
  default Map<Integer, FeFunction> solveTogether(List<FeFunction> fields) {
    return Map.of();
  }

  /** Does ahead, while the field is being set up, what the first solves would have to. */
  default void prepare(FunctionSpace fieldSpace) {}
}
