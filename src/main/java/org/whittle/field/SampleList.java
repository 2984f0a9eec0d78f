package org.whittle.field;

import java.util.AbstractList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.WeakHashMap;
import org.whittle.core.Budget;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;

/** A field's samples as a list. Each reading thread holds one batch, drawn on all cores. */
final class SampleList extends AbstractList<FeFunction> implements RandomAccess {
  private record Batch(int first, List<FeFunction> samples) {}

  private final RandomField field;
  private final long seed;
  private final int count;
  private final int batchSize;
  private final Map<Thread, Batch> batches = Collections.synchronizedMap(new WeakHashMap<>());

  SampleList(RandomField field, long seed, int count) {
    Numbers.requireNonNegative("The number of samples", count);
    this.field = field;
    this.seed = seed;
    this.count = count;
    long affordable = Math.max(1, Budget.AHEAD.count(8.0 * Noise.BLOCK * field.space().dim()));
    this.batchSize =
        Math.max(field.batchSize(), Noise.BLOCK * (int) Math.min(Parallel.threads(), affordable));
  }

  @Override
  public int size() {
    return count;
  }

  @Override
  public FeFunction get(int index) {
    int first = Objects.checkIndex(index, count) / batchSize * batchSize;
    Batch batch = batches.get(Thread.currentThread());
    if (batch == null || batch.first() != first) {
      batches.remove(Thread.currentThread());
      List<Block> blocks = field.draw(new Noise(seed, first, Math.min(batchSize, count - first)));
      batch =
          new Batch(
              first,
              Parallel.map(blocks.size(), b -> FeFunction.ofColumns(field.space(), blocks.get(b)))
                  .stream()
                  .flatMap(List::stream)
                  .toList());
      batches.put(Thread.currentThread(), batch);
    }
    return batch.samples().get(index - first);
  }

  @Override
  public String toString() {
    return count + " samples in " + field.space();
  }
}
