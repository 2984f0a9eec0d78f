package org.whittle.spark;

import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.spark.api.java.JavaSparkContext;
import org.whittle.core.ComputationException;
import org.whittle.core.Notices;

/** Waits for Spark's jobs, and words their failures. */
final class Futures {
  private static final int PATIENCE_SECONDS = 30;

  private Futures() {}

  static <T> T await(JavaSparkContext context, Future<T> job) {
    try {
      while (true) {
        try {
          return job.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (TimeoutException e) {
          if (context.sc().isStopped()) {
            throw failure(new IllegalStateException("the context has stopped"));
          }
          // The driver is always in the list.
          if (!context.isLocal() && context.sc().getExecutorMemoryStatus().size() <= 1) {
            Notices.say(
                "Spark has no executor for this run, so it waits. Check that the cluster has workers with free cores and "
                    + context.getConf().get("spark.executor.memory", "1g")
                    + " of memory, and that they can reach this machine.");
          }
        }
      }
    } catch (ExecutionException e) {
      throw failure(Objects.requireNonNullElse(e.getCause(), e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ComputationException("The run was interrupted.", e);
    }
  }

  static ComputationException failure(Throwable cause) {
    String message = Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    return new ComputationException(
        "The run on Spark failed: "
            + message.lines().findFirst().orElse("").replaceFirst("\\.?\\s*$", ".")
            + (message.contains("OutOfMemory") || message.contains("ExecutorLostFailure")
                ? " If the executors ran out of memory, raise spark.executor.memory."
                : ""),
        cause);
  }
}
