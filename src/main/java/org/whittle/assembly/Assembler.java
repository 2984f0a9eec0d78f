package org.whittle.assembly;

import org.whittle.form.Form;
import org.whittle.linalg.SparseMatrix;
import org.whittle.plugin.Registry;

/** The {@code assembler} extension point. Callers have checked each form's rank. */
public interface Assembler {
  double scalar(Form functional);

  double[] vector(Form linear);

  /** Overwrites a matrix that has the pattern {@code test.pattern(trial)}. */
  void matrix(Form bilinear, SparseMatrix into);

  static Assembler named(String id) {
    return Registry.current().get("assembler", id, Assembler.class);
  }
}
