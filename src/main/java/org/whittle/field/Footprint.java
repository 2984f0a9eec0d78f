package org.whittle.field;

import org.whittle.core.Memory;
import org.whittle.space.FunctionSpace;

/**
 * The heap that a whole job on a space takes, so that one that is too large is refused before
 * anything is assembled. The figures are fitted to the live heap of runs with 100,000 unknowns that
 * keep one factor at a time.
 *
 * @hidden
 */
public enum Footprint {
  /** A field's matrices, one factor and one block of samples. */
  FIELD("A field", 1),
  /** The field, and a second problem with its own factor and maps. */
  DIFFUSION("The diffusion", 1.5),
  /** The field, and the selected inverses for the variance. */
  KRIGING("Kriging", 1.9),
  /** One factor and a few modes. */
  RANDOM_SOURCE("The Poisson problem with a random source", 1.3);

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
