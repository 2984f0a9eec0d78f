package org.whittle.form;

import java.io.Serializable;

/** A coefficient given by code. Threads call it at once, and reuse the array of coordinates. */
@FunctionalInterface
public interface PointFunction extends Serializable {
  double at(double[] x);
}
