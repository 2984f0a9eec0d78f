package org.whittle.solve.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/** What the transfers and norms need to carry a function across meshes without loss. */
public final class Spaces {
  private Spaces() {}

  /** The very same function of the coordinates, on a refinement of its mesh. */
  public static Expr lifted(Expr f, Mesh finer) {
    return f.mesh().orElse(finer) == finer || f.isAnalytic()
        ? f.on(finer)
        : f.withFunctions(
            finer,
            g -> {
              FunctionSpace fine = g.space().on(finer).envelope();
              return FeFunction.of(fine, fine.interpolationFrom(g.space()).times(g.values()));
            });
  }

  /** The expression on the space's own mesh if it can go there, and otherwise as it is. */
  static Expr checked(Expr f, FunctionSpace space) {
    if (!f.shape().equals(space.shape())) {
      throw new InvalidInputException(
          "The function is " + f.describeShape() + ", which does not fit " + space + ".");
    }
    return f.isAnalytic() || f.mesh().isEmpty() ? f.on(space.mesh()) : f;
  }

  static void requireSameCoordinates(Expr f, FunctionSpace space) {
    if (f.mesh().orElseThrow().gdim() != space.mesh().gdim()) {
      throw new InvalidInputException(
          "Cannot bring " + f + " into " + space + ": the numbers of coordinates differ.");
    }
  }

  static FeFunction byParts(Transfer transfer, Expr f, FunctionSpace mixed) {
    List<Expr> parts = f.split(mixed);
    return FeFunction.of(
        mixed,
        IntStream.range(0, parts.size())
            .mapToObj(k -> transfer.apply(parts.get(k), mixed.parts().get(k)).values())
            .flatMapToDouble(Arrays::stream)
            .toArray());
  }
}
