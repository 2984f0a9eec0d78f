package org.whittle.spark;

import java.io.IOException;
import java.io.NotSerializableException;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.whittle.core.ComputationException;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;

/**
 * What a task sends back. A model's failure comes as a value, since trying again would not help.
 *
 * @param seconds the time that the samples took, without the set-up
 * @param batchSize the executor's {@link Sampler#batchSize}, which depends on its heap
 */
record TaskResult(
    List<Tally> tallies,
    List<String> notices,
    double seconds,
    int batchSize,
    @Nullable RuntimeException failure)
    implements Serializable {

  static TaskResult failed(RuntimeException failure) {
    return new TaskResult(List.of(), List.of(), 0, Sampler.CHUNK, failure);
  }

  byte[] bytes() throws IOException {
    try {
      return Bytes.of(this);
    } catch (NotSerializableException e) {
      return Bytes.of(failed(new ComputationException(String.valueOf(failure))));
    }
  }
}
