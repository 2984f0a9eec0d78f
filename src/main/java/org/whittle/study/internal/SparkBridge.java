package org.whittle.study.internal;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.study.SampleExecutor;
import org.whittle.study.SampleJob;
import org.whittle.study.Tally;

/**
 * The extension {@code spark}. The executor itself is compiled apart, since Spark is optional, so
 * it is looked up by name on first use.
 */
public final class SparkBridge implements SampleExecutor, Closeable {
  private @Nullable SampleExecutor executor;

  @Override
  public void execute(SampleJob<?> job, long first, long end, Consumer<Tally> results) {
    executor().execute(job, first, end, results);
  }

  private synchronized SampleExecutor executor() {
    if (executor == null) {
      try {
        executor =
            Class.forName(
                    "org.whittle.spark.SparkExecutor",
                    true,
                    Thread.currentThread().getContextClassLoader())
                .asSubclass(SampleExecutor.class)
                .getConstructor()
                .newInstance();
      } catch (ReflectiveOperationException | LinkageError e) {
        throw new InvalidInputException(
            "The executor spark needs Apache Spark and Whittle's jar for it on the class path, but "
                + e.getMessage()
                + " is missing. Run the whittle command with --spark MASTER, or see docs/long-runs.md.",
            e);
      }
    }
    return executor;
  }

  /** Stops the Spark context, if the executor started one. */
  @Override
  public synchronized void close() throws IOException {
    if (executor instanceof Closeable open) {
      executor = null;
      open.close();
    }
  }
}
