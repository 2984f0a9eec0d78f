package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.linalg.Block;
import org.whittle.study.internal.run.Accumulator;
import org.whittle.study.internal.run.FieldSampler;

class CheckpointTest {
  @TempDir Path folder;
  private final AtomicLong computed = new AtomicLong();

  /** Sample i is (scale i, sin i), and it fails from a given index on. */
  private final class Job extends SampleJob<Sampler> implements Sampler {
    private final double scale;
    private final long failFrom;

    Job(double scale, long failFrom) {
      this.scale = scale;
      this.failFrom = failFrom;
    }

    @Override
    protected Sampler prepare() {
      return this;
    }

    @Override
    public int batchSize() {
      return CHUNK;
    }

    @Override
    public long bytesPerChunk() {
      return 1;
    }

    @Override
    public List<Tally> run(long first, int count) {
      if (first + count > failFrom) {
        throw new ComputationException("The power failed.");
      }
      computed.addAndGet(count);
      Block block =
          FieldSampler.rows(
              List.of(
                  IntStream.range(0, count)
                      .mapToDouble(k -> scale * (double) (first + k))
                      .toArray(),
                  IntStream.range(0, count)
                      .mapToDouble(k -> Math.sin((double) (first + k)))
                      .toArray()));
      return List.of(Tally.of(first, block).keeping(block));
    }
  }

  private Job job() {
    return new Job(1, Long.MAX_VALUE);
  }

  private Path file() {
    return folder.resolve("run.checkpoint");
  }

  private <T> T resume(int samples, Function<Sampling, T> run) {
    try (Checkpoint checkpoint = Checkpoint.open(file())) {
      return run.apply(Sampling.of(samples).withCheckpoint(checkpoint));
    }
  }

  private static String digits(Tally tally) {
    return tally.count() + Arrays.deepToString(tally.arrays().toArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 31, 32, 33, 64, 100, 1000, 4096})
  void pairwiseMergingGivesTheMomentsOfTheIntegers(int n) {
    Tally tally = Sampling.of(n).run("task", job());
    assertThat(tally.mean(0)).isCloseTo((n - 1) / 2.0, withinPercentage(1e-12));
    assertThat(tally.variance(0)).isCloseTo(n * (n + 1.0) / 12, withinPercentage(1e-12));
    assertThat(tally.values(0)).containsExactly(IntStream.range(0, n).asDoubleStream().toArray());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 7, 16})
  void rangesThatAreMergedElsewhereChangeNoDigit(int chunks) {
    long step = (long) chunks * Sampler.CHUNK;
    SampleExecutor remote =
        (job, first, end, results) -> {
          for (long from = first; from < end; from += step) {
            job.run(from, Math.min(end, from + step)).forEach(results);
          }
        };
    assertThat(digits(Sampling.of(1500).withExecutor(remote).run("task", job())))
        .isEqualTo(digits(Sampling.of(1500).run("task", job())));
  }

  @Test
  void aBrokenRunContinuesAndAFinishedOneExtends() {
    assertThatThrownBy(() -> resume(1000, sampling -> sampling.run("task", new Job(1, 700))))
        .hasMessage("The power failed.");
    computed.set(0);
    Tally resumed = resume(1000, sampling -> sampling.run("task", job()));
    assertThat(computed).hasValue(Sampler.CHUNK + 1000 - 700 / Sampler.CHUNK * Sampler.CHUNK);
    assertThat(digits(resumed)).isEqualTo(digits(Sampling.of(1000).run("task", job())));
    for (int samples : new int[] {1000, 1001, 1024, 3000}) {
      assertThat(digits(resume(samples, sampling -> sampling.run("task", job()))))
          .isEqualTo(digits(Sampling.of(samples).run("task", job())));
    }
    assertThat(folder.toFile().list()).containsExactly("run.checkpoint");
  }

  @Test
  void anAdaptiveRunGetsItsEarlierAnswersBack() {
    BiFunction<Sampling, Job, List<String>> adaptive =
        (sampling, job) -> {
          Accumulator level = sampling.start("level", job);
          return IntStream.of(sampling.samples(), 100, 100, 333, 2000)
              .mapToObj(n -> digits(level.upTo(n)))
              .toList();
        };
    List<String> unbroken = adaptive.apply(Sampling.of(10), job());
    assertThatThrownBy(() -> resume(10, sampling -> adaptive.apply(sampling, new Job(1, 1600))))
        .hasMessage("The power failed.");
    computed.set(0);
    List<String> resumed = resume(10, sampling -> adaptive.apply(sampling, job()));
    assertThat(resumed).isEqualTo(unbroken);
    assertThat(computed).hasValue(10 + 400);

    List<String> otherCourse = resume(50, sampling -> adaptive.apply(sampling, job()));
    assertThat(otherCourse).isEqualTo(adaptive.apply(Sampling.of(50), job()));
  }

  @Test
  void runsOfOneNameAreKeptApart() {
    Function<Sampling, List<Double>> sweep =
        sampling ->
            DoubleStream.of(1, 2)
                .mapToObj(s -> sampling.run("task", new Job(s, 9999)).mean(0))
                .toList();
    assertThat(resume(65, sweep)).containsExactly(32.0, 64.0);
    assertThat(resume(129, sweep)).containsExactly(64.0, 128.0);
  }

  @Test
  void anotherRunIsRefusedAndChangesNothing() throws IOException {
    resume(100, sampling -> sampling.run("task", job()));
    byte[] saved = Files.readAllBytes(file());
    Map<String, Runnable> others =
        Map.of(
            "holds 100 samples, more than the 99", () -> resume(99, s -> s.run("task", job())),
            "seed was 1 and is now 2", () -> resume(200, s -> s.withSeed(2).run("task", job())),
            "other values", () -> resume(200, s -> s.run("task", new Job(1.001, 9999))),
            "kappa was left at its default and is now 3",
                () -> Checkpoint.open(file(), Map.of("kappa", "3")).close(),
            "in use", () -> resume(100, s -> Checkpoint.open(file())));
    others.forEach(
        (reason, run) -> {
          assertThatThrownBy(run::run)
              .isInstanceOf(InvalidInputException.class)
              .hasMessageContaining(reason);
          assertThat(file()).hasBinaryContent(saved);
        });
  }

  @Test
  void otherRoundingResumesWithANotice() {
    resume(100, sampling -> sampling.run("task", job()));
    List<String> notices = new ArrayList<>();
    Notices.redirect(notices::add, () -> resume(200, s -> s.run("task", new Job(1 + 1e-14, 9999))));
    assertThat(notices).anyMatch(notice -> notice.contains("last digits"));
  }

  @Test
  void everyFlippedByteAndEveryCutIsFound() throws IOException {
    resume(3, sampling -> sampling.run("task", job()));
    byte[] saved = Files.readAllBytes(file());
    for (int at = 0; at < saved.length; at++) {
      byte[] flipped = saved.clone();
      flipped[at] ^= 0x10;
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(saved, at))) {
        Files.write(file(), damaged);
        assertThatThrownBy(() -> Checkpoint.open(file())).hasMessageContaining("is damaged");
        assertThat(file()).hasBinaryContent(damaged);
      }
    }
  }

  @Test
  void aLaterFormatIsRefusedByItsNumber() throws IOException {
    ByteBuffer bytes =
        ByteBuffer.allocate(16).put("WHITCKPT".getBytes(StandardCharsets.US_ASCII)).putInt(2);
    CRC32C crc = new CRC32C();
    crc.update(bytes.array(), 0, 12);
    Files.write(file(), bytes.putInt((int) crc.getValue()).array());
    assertThatThrownBy(() -> Checkpoint.open(file()))
        .hasMessageContaining("has format 2")
        .hasMessageNotContaining("damaged");
  }
}
