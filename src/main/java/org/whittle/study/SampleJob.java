package org.whittle.study;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A recipe for a {@link Sampler} that can be sent to other machines. Each copy sets up once. */
public abstract class SampleJob<S extends Sampler> implements Serializable {
  private static final long serialVersionUID = 1;

  private transient @Nullable S sampler;

  protected SampleJob() {}

  /** Assembles and factors whatever the samples share. */
  protected abstract S prepare();

  public final synchronized S sampler() {
    if (sampler == null) {
      sampler = prepare();
    }
    return sampler;
  }
}
