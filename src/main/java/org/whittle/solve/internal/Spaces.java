package org.whittle.solve.internal;

import org.whittle.assembly.Assembly;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** What the transfers and norms need to carry a function across meshes without loss. */
public final class Spaces {
  /** The highest degree of the DG family. */
  private static final int MAX_DEGREE = 10;

  private Spaces() {}

  /** The discontinuous polynomials of a degree on a mesh, with the shape of the given space. */
  public static FunctionSpace broken(FunctionSpace like, Mesh mesh, int degree) {
    FunctionSpace scalar = FunctionSpace.of(mesh, "DG", Math.min(degree, MAX_DEGREE));
    return like.shape().isEmpty() ? scalar : scalar.vector(like.components());
  }

  /** The expression on the space's own mesh if it can go there, and otherwise as it is. */
  static Expr checked(Expr f, FunctionSpace space) {
    if (!f.shape().equals(space.shape())) {
      throw new InvalidInputException(
          "The function is " + f.describeShape() + ", which does not fit " + space + ".");
    }
    return f.isAnalytic() || f.mesh().isEmpty() ? f.on(space.mesh()) : f;
  }

  /** An expression as a function on its own mesh: exactly, if it is a polynomial on each cell. */
  static FeFunction asFunction(Expr f, FunctionSpace target) {
    if (f instanceof FeFunction function) {
      return function;
    }
    FunctionSpace broken = broken(target, f.mesh().orElseThrow(), f.estimatedDegree());
    return FeFunction.of(broken, Assembly.nodalValues(f, broken));
  }
}
