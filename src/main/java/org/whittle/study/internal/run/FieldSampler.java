package org.whittle.study.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.whittle.core.ComputationException;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.Noise;
import org.whittle.field.RandomField;
import org.whittle.field.Surroundings;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.UnsuitableMatrixException;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;

/** Draws one field's blocks, and lets a subclass tally each. */
public abstract class FieldSampler implements Sampler {
  public final RandomField field;
  private final long seed;

  public FieldSampler(RandomField field, long seed) {
    this.field = field;
    this.seed = seed;
  }

  protected abstract Tally tally(long first, Block samples);

  @Override
  public final List<Tally> run(long first, int count) {
    List<Block> blocks = field.draw(new Noise(seed, first, count));
    return Parallel.map(blocks.size(), b -> tally(first + (long) b * CHUNK, blocks.get(b)));
  }

  @Override
  public final int batchSize() {
    return field.batchSize();
  }

  @Override
  public long bytesPerChunk() {
    return bytesPerChunk(field.space());
  }

  @Override
  public boolean isRedrawn() {
    return field.isRedrawn() || Surroundings.areRedrawn(field.space().mesh());
  }

  /** Loads, results and a solver's workspace make about five blocks. */
  public static long bytesPerChunk(FunctionSpace space) {
    return 5L * 8 * CHUNK * space.dim();
  }

  /** Applies a step to each sample of a block. A failure names the sample. */
  public static <T> List<T> eachSample(
      long first, List<FeFunction> samples, Function<FeFunction, T> step) {
    return IntStream.range(0, samples.size())
        .mapToObj(k -> onSample(first + k, samples.get(k), step))
        .toList();
  }

  static <T> T onSample(long index, FeFunction sample, Function<FeFunction, T> step) {
    try {
      return step.apply(sample);
    } catch (UnsuitableMatrixException | ComputationException e) {
      var range = Arrays.stream(sample.values()).summaryStatistics();
      throw new ComputationException(
          "Sample %s failed, where the field runs from %s to %s. %s"
              .formatted(
                  index,
                  Numbers.format(range.getMin(), 3),
                  Numbers.format(range.getMax(), 3),
                  e.getMessage()),
          e);
    }
  }

  /** One row for each array of the samples' values. */
  public static Block rows(List<double[]> rows) {
    Block block = new Block(rows.size(), rows.get(0).length);
    for (int i = 0; i < rows.size(); i++) {
      System.arraycopy(rows.get(i), 0, block.data(), i * block.stride(), block.columns());
    }
    return block;
  }

  /** The function whose values are a statistic of consecutive rows of a tally. */
  public static FeFunction function(
      FunctionSpace space, int firstRow, IntToDoubleFunction statistic) {
    return FeFunction.of(
        space, IntStream.range(firstRow, firstRow + space.dim()).mapToDouble(statistic).toArray());
  }
}
