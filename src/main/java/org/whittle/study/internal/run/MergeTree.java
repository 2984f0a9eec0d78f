package org.whittle.study.internal.run;

import java.util.ArrayList;
import java.util.List;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;

/**
 * Merges consecutive tallies pairwise, like the carries of a binary counter: two neighbours of n
 * samples merge when the first starts at a multiple of 2n. The order of the sums thus depends on
 * the samples' indices alone, and any aligned block can be merged on another machine. Only a run's
 * last chunk can be short, and it stays apart, so that a longer run can replace it.
 */
public final class MergeTree {
  private final List<Tally> blocks;
  private long end;

  public MergeTree(long first, List<Tally> blocks) {
    this.blocks = new ArrayList<>(blocks);
    this.end = first + blocks.stream().mapToLong(Tally::count).sum();
  }

  public void add(Tally next) {
    end += next.count();
    Tally top = next;
    while (!blocks.isEmpty() && last().count() == top.count() && end % (2 * top.count()) == 0) {
      top = blocks.remove(blocks.size() - 1).then(top);
    }
    blocks.add(top);
  }

  void dropShortChunk() {
    if (end % Sampler.CHUNK != 0) {
      end -= blocks.remove(blocks.size() - 1).count();
    }
  }

  /** The index after the last sample. */
  long end() {
    return end;
  }

  public List<Tally> blocks() {
    return List.copyOf(blocks);
  }

  Tally total() {
    return blocks.stream().reduce(Tally::then).orElseThrow();
  }

  private Tally last() {
    return blocks.get(blocks.size() - 1);
  }
}
