package org.whittle.space;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;

/**
 * A part of a mixed space, or one component of a vector-valued space.
 *
 * @param within the indices that lead further into that part
 */
public record Subspace(FunctionSpace space, int component, List<Integer> within)
    implements Serializable {
  public Subspace {
    within = List.copyOf(within);
    FunctionSpace part = step(space, component);
    for (int index : within) {
      part = step(part, index);
    }
  }

  public Subspace(FunctionSpace space, int component) {
    this(space, component, List.of());
  }

  /** A part or component of this part. */
  public Subspace sub(int index) {
    return new Subspace(
        space, component, Stream.concat(within.stream(), Stream.of(index)).toList());
  }

  /** The part as a space of its own. */
  public FunctionSpace collapse() {
    return within.isEmpty() ? step(space, component) : rest().collapse();
  }

  /** The whole space's index for a degree of freedom of {@link #collapse}. */
  public IntUnaryOperator embedding() {
    int first =
        space.isMixed()
            ? space.parts().stream().limit(component).mapToInt(FunctionSpace::dim).sum()
            : component;
    int stride = space.isMixed() ? 1 : space.components();
    IntUnaryOperator outer = dof -> first + stride * dof;
    return within.isEmpty() ? outer : rest().embedding().andThen(outer);
  }

  private Subspace rest() {
    return new Subspace(step(space, component), within.get(0), within.subList(1, within.size()));
  }

  private static FunctionSpace step(FunctionSpace space, int index) {
    if (space.shape().isEmpty()
        || index < 0
        || index >= (space.isMixed() ? space.parts().size() : space.valueSize())) {
      throw InvalidInputException.of(
          "There is no %s %s in %s.", space.isMixed() ? "part" : "component", index, space);
    }
    return space.isMixed() ? space.parts().get(index) : space.scalar();
  }
}
