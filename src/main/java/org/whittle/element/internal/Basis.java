package org.whittle.element.internal;

import java.io.Serializable;
import java.util.List;

/** An element's basis functions on the reference cell. Equal bases are equal objects. */
public interface Basis extends Serializable {
  /** A component of each function at a point, differentiated along the reference axes in turn. */
  double[] derivatives(int component, List<Integer> axes, double[] point);
}
