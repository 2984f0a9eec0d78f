package org.whittle.space;

import java.io.Serializable;
import org.whittle.core.InvalidInputException;

/** One component of a vector-valued space. */
public record Subspace(FunctionSpace space, int component) implements Serializable {
  public Subspace {
    if (space.shape().isEmpty() || component < 0 || component >= space.components()) {
      throw new InvalidInputException("There is no component " + component + " in " + space + ".");
    }
  }
}
