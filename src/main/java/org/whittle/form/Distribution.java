package org.whittle.form;

import java.io.Serializable;
import org.whittle.mesh.Mesh;

/**
 * A generalised function, such as white noise: it has integrals but no point values. It enters
 * forms through {@link Expr#of(Distribution)}, linearly and over cells.
 */
public interface Distribution extends Serializable {
  /** The finest mesh on which it is known. Forms may live on this mesh or on its ancestors. */
  Mesh mesh();

  /**
   * The function that has the same integrals against all polynomials of this degree on each cell.
   */
  FeFunction projectOnto(Mesh mesh, int degree);
}
