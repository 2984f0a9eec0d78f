package org.whittle.assembly;

import org.whittle.form.Form;
import org.whittle.linalg.SparseMatrix;
import org.whittle.plugin.Registry;

/** The {@code assembler} extension point. Callers have checked each form's rank. */
public interface Assembler {
  double scalar(Form functional);

  double[] vector(Form linear);

  /** Overwrites a matrix that has the pattern {@link Form#pattern}. */
  void matrix(Form bilinear, SparseMatrix into);

  /**
   * Whether it takes every form. If not, it gets only dx and ds on straight simplices, with nodal
   * elements and no mixed space.
   */
  default boolean isGeneral() {
    return false;
  }

  static Assembler named(String id) {
    return Registry.current().get("assembler", id, Assembler.class);
  }
}
