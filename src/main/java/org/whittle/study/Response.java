package org.whittle.study;

import java.io.Serializable;
import org.whittle.form.FeFunction;

/**
 * What a sample of a field leads to: usually the solution of a weak form with it as a coefficient.
 */
@FunctionalInterface
public interface Response extends Serializable {
  /** Threads call this at once. */
  FeFunction solve(FeFunction field);
}
