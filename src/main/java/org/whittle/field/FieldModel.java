package org.whittle.field;

import java.io.Serializable;
import org.whittle.space.FunctionSpace;

/** A random field's law, which can be discretised on any mesh and at any degree. */
@FunctionalInterface
public interface FieldModel extends Serializable {
  RandomField on(FunctionSpace space);

  /**
   * The same model with its rational approximation at least this accurate, where it is free to
   * choose.
   */
  default FieldModel atLeastAsAccurateAs(double tolerance) {
    return this;
  }
}
