package org.whittle.solve;

import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.plugin.Registry;
import org.whittle.space.FunctionSpace;

/** The {@code transfer} extension point: a way to bring a known function into a space. */
public interface Transfer {
  /**
   * The function may live on the space's mesh, on a mesh nested with it, or on any that covers it.
   */
  FeFunction apply(Expr f, FunctionSpace space);

  static Transfer named(String id) {
    return Registry.current().get("transfer", id, Transfer.class);
  }
}
