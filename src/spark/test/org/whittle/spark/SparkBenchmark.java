package org.whittle.spark;

import static org.whittle.Whittle.*;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.whittle.core.Parallel;
import org.whittle.field.Boundary;
import org.whittle.field.Matern;
import org.whittle.linalg.Block;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import org.whittle.study.SampleExecutor;
import org.whittle.study.SampleJob;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;

/**
 * Measures what Spark adds on a master and two workers of this machine, and from that estimates a
 * run on 1,000 cores. Run it with {@code mvn -Pspark test -Dtest=SparkBenchmark}.
 */
class SparkBenchmark {
  private static final int CORES = 2;
  private static final int TASKS = 600;

  /** Takes no time, and returns as many statistics as the real job. */
  private static final class Idle extends SampleJob<Sampler> implements Sampler {
    private final int rows;
    private transient volatile Tally noise;

    Idle(int rows) {
      this.rows = rows;
    }

    @Override
    protected Sampler prepare() {
      return this;
    }

    @Override
    public List<Tally> run(long first, int count) {
      if (noise == null || noise.count() != count) {
        Block block = new Block(rows, count);
        Random random = new Random(1);
        Arrays.setAll(block.data(), i -> random.nextDouble());
        noise = Tally.of(first, block);
      }
      return List.of(noise);
    }

    @Override
    public int batchSize() {
      return CHUNK;
    }

    @Override
    public long bytesPerChunk() {
      return 8L * CHUNK * rows;
    }
  }

  @Test
  void measure(@TempDir Path folder) throws Exception {
    var V = functionSpace(unitSquareMesh(128, 128), "P", 1);
    List<SampleJob<?>> jobs = new ArrayList<>();
    SampleExecutor recording =
        (job, first, end, results) -> {
          jobs.add(job);
          job.run(first, end).forEach(results);
        };
    monteCarlo(
        Matern.ofKappa(0.5, 10).withBoundary(Boundary.NEUMANN),
        V,
        Diffusion.logNormal().withCoefficient(Diffusion.Coefficient.NODAL),
        Quantity.integral(),
        sampling(8 * Sampler.CHUNK).withExecutor(recording));
    SampleJob<?> job = jobs.get(0);
    double sample =
        seconds(() -> Parallel.withThreads(1, () -> job.run(0, 8 * Sampler.CHUNK)))
            / (8 * Sampler.CHUNK);

    try (LocalCluster cluster = new LocalCluster(folder);
        SparkExecutor spark = SparkExecutor.connect(cluster.master())) {
      Idle idle = new Idle(V.dim() + 1);
      double start = seconds(() -> tasks(spark, idle, CORES));
      tasks(spark, idle, TASKS);
      var system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
      long cpu = system.getProcessCpuTime();
      double task = CORES * seconds(() -> tasks(spark, idle, TASKS)) / TASKS;
      double driver = (double) (system.getProcessCpuTime() - cpu) / 1e9 / TASKS;
      double setUp = seconds(() -> tasks(spark, job, CORES)) - Sampler.CHUNK * sample;

      print("one sample on one core", 1e3 * sample, "ms");
      print("starting the context and the executors", start, "s");
      print("set-up of an executor, with its warm-up", setUp, "s");
      print("overhead of a task, on its core", 1e3 * task, "ms");
      print("overhead of a task, as the driver's CPU time", 1e3 * driver, "ms");
      for (double samples : new double[] {1e6, 1e7, 1e8}) {
        estimate(samples, sample, start + setUp, task, driver);
      }
    }
  }

  /** The model of docs/long-runs.md. A run starts and ends with about 6,000 short tasks. */
  private static void estimate(
      double samples, double sample, double fixed, double task, double driver) {
    double work = samples * sample;
    double length = Math.min(15, work / 4000);
    double tasks = 6000 + work / length;
    double total = fixed + Math.max((work + tasks * task) / 1000, tasks * driver) + length;
    System.out.printf(
        Locale.ROOT,
        "estimate for %,.0f samples on 1,000 cores: %.0f s, %.0f times one core%n",
        samples,
        total,
        work / total);
  }

  private static void tasks(SparkExecutor spark, SampleJob<?> job, int count) {
    spark.dispatcher(job).execute(0, (long) count * Sampler.CHUNK, 1, tally -> {});
  }

  private static double seconds(Runnable action) {
    long start = System.nanoTime();
    action.run();
    return (double) (System.nanoTime() - start) / 1e9;
  }

  private static void print(String what, double value, String unit) {
    System.out.printf(Locale.ROOT, "%-46s %8.2f %s%n", what, value, unit);
  }
}
