package org.whittle.spark;

import java.io.Closeable;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import org.whittle.study.SampleExecutor;
import org.whittle.study.SampleJob;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;

/**
 * Runs samples on Spark, with the digits of a local run. A job is broadcast once, and each executor
 * sets it up once. Whittle's jars and the caller's are sent to the executors that lack them.
 *
 * <pre>{@code
 * try (var spark = SparkExecutor.connect("spark://head:7077")) {
 *   var statistics = fieldStatistics(model, V, sampling(100_000).withExecutor(spark));
 * }
 * }</pre>
 */
public final class SparkExecutor implements SampleExecutor, Closeable {
  private final Supplier<JavaSparkContext> source;
  private final boolean ownsContext;
  private final Map<SampleJob<?>, Dispatcher> dispatchers = new WeakHashMap<>();
  private @Nullable JavaSparkContext context;
  private @Nullable Jars jars;

  private SparkExecutor(Supplier<JavaSparkContext> source, boolean ownsContext) {
    this.source = source;
    this.ownsContext = ownsContext;
  }

  /**
   * The extension {@code spark}. It uses the JVM's running context, or else starts one for the
   * system property {@code spark.master}, which spark-submit sets.
   */
  public SparkExecutor() {
    this(
        () -> Contexts.running().orElseGet(() -> Contexts.start(null)),
        Contexts.running().isEmpty());
  }

  /** Starts a context when the first samples run. {@link #close} stops it. */
  public static SparkExecutor connect(String master) {
    return new SparkExecutor(() -> Contexts.start(master), true);
  }

  /** Uses your own context, which {@link #close} leaves running. */
  public static SparkExecutor on(SparkContext context) {
    return new SparkExecutor(() -> JavaSparkContext.fromSparkContext(context), false);
  }

  @Override
  public void execute(SampleJob<?> job, long first, long end, Consumer<Tally> results) {
    try {
      dispatcher(job).execute(first, end, results);
    } catch (IllegalStateException e) {
      // That is how a context that has lost its master turns work down.
      throw isStopped() ? Futures.failure(e) : e;
    }
  }

  Dispatcher dispatcher(SampleJob<?> job) {
    // Bad input shows here, before the cluster is troubled.
    Sampler sampler = job.sampler();
    synchronized (this) {
      if (isStopped()) {
        forget();
      }
      Dispatcher dispatcher = dispatchers.get(job);
      if (dispatcher == null) {
        Parcel parcel = new Parcel(job);
        if (context == null || jars == null) {
          context = source.get();
          jars = new Jars(context);
        }
        jars.send();
        dispatcher = new Dispatcher(context, context.broadcast(parcel), sampler);
        dispatchers.put(job, dispatcher);
      }
      return dispatcher;
    }
  }

  @Override
  public synchronized void close() {
    if (context != null && ownsContext) {
      context.stop();
    } else if (!isStopped()) {
      dispatchers.values().forEach(Dispatcher::release);
    }
    forget();
  }

  private synchronized boolean isStopped() {
    return context != null && context.sc().isStopped();
  }

  private void forget() {
    dispatchers.clear();
    context = null;
    jars = null;
  }
}
