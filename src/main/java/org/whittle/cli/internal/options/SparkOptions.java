package org.whittle.cli.internal.options;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;
import org.whittle.study.SampleExecutor;
import picocli.CommandLine.Option;

/** The option that sends samples to a cluster. The launcher sees it too, and adds Spark's jars. */
public final class SparkOptions {
  @Option(
      names = "--spark",
      order = 72,
      paramLabel = "MASTER",
      description =
          "Run the samples on Apache Spark, as in spark://HOST:7077. It changes no digit.")
  private @Nullable String master;

  /** Runs the action, with Spark as the default executor if it is asked for. */
  public void around(Runnable action) {
    if (master == null) {
      action.run();
      return;
    }
    Closeable masterProperty = set("spark.master", master);
    Closeable executorProperty = set("whittle.executor", "spark");
    Closeable spark = SampleExecutor.named("spark") instanceof Closeable open ? open : () -> {};
    try (masterProperty;
        executorProperty;
        spark) {
      action.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Sets a system property until the result is closed. */
  private static Closeable set(String key, String value) {
    String before = System.setProperty(key, value);
    return before == null ? () -> System.clearProperty(key) : () -> System.setProperty(key, before);
  }
}
