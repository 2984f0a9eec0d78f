package org.whittle.study;

import java.util.Locale;

/** The three ways in which a study sets a coarse function g_h against the reference g_ref. */
public enum Comparison {
  /** g_h is interpolated onto the reference space, and the norm is taken there. */
  INTERPOLATE,
  /**
   * g_ref is L2-projected onto the coarse space, with no boundary condition; the norm is taken
   * there.
   */
  PROJECT,
  /** g_ref is interpolated at the coarse nodes, and the norm is taken there. */
  RESTRICT;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
