package org.whittle.study;

import java.io.Serializable;
import org.whittle.form.FeFunction;

/** A number computed from a sample of a field. */
@FunctionalInterface
public interface Functional extends Serializable {
  /** Threads call this at once, with samples on meshes of several levels. */
  double of(FeFunction field);
}
