package org.whittle.mesh;

import java.io.Serializable;

/** A test of a point's coordinates. */
@FunctionalInterface
public interface PointPredicate extends Serializable {
  boolean test(double[] x);
}
