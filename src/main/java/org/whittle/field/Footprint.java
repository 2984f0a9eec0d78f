package org.whittle.field;

import org.whittle.core.Memory;
import org.whittle.space.FunctionSpace;

/**
 * The heap that a whole job on a space takes, so that one that is too large is refused before
 * anything is assembled. The figures are fitted to the smallest heap that suffices for runs with
 * about 100,000 unknowns, which then keep one factor at a time.
 *
 * @hidden
 */
public enum Footprint {
  /** A field's matrices and one factor. */
  FIELD("A field", 1),
  /** The field, with blocks of samples and their statistics. */
  SAMPLING("Sampling a field", 2),
  /** The field, and a second problem with its own factor and maps. */
  DIFFUSION("The diffusion", 2.3),
  /** The field, and the selected inverses for the variance. */
  KRIGING("Kriging", 2.8),
  /** One factor and a few modes. */
  RANDOM_SOURCE("The Poisson problem with a random source", 3.4);

  private final String job;
  private final double weight;

  Footprint(String job, double weight) {
    this.job = job;
    this.weight = weight;
  }

  public void require(FunctionSpace space) {
    double perCell = Math.pow(space.element().size(), 2);
    // A chain of cells factors without fill.
    double perUnknown = space.mesh().tdim() == 1 ? 500 : 1150;
    Memory.require(
        weight * perUnknown * space.dim() + 8 * perCell * space.mesh().numCells(),
        job + " with " + space.dim() + " unknowns");
  }
}
