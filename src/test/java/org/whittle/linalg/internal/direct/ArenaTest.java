package org.whittle.linalg.internal.direct;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ArenaTest {
  @Test
  void eachBlockTakesTheFirstStretchThatNoOtherHolds() {
    Random random = new Random(1);
    Arena arena = new Arena();
    BitSet held = new BitSet();
    List<int[]> blocks = new ArrayList<>();
    int longest = 0;
    for (int step = 0; step < 2000; step++) {
      if (blocks.isEmpty() || random.nextBoolean()) {
        int size = 1 + random.nextInt(9);
        int start = 0;
        while (!held.get(start, start + size).isEmpty()) {
          start++;
        }
        assertThat(arena.take(size)).isEqualTo(start);
        held.set(start, start + size);
        blocks.add(new int[] {start, size});
        longest = Math.max(longest, start + size);
      } else {
        int[] block = blocks.remove(random.nextInt(blocks.size()));
        arena.free(block[0], block[1]);
        held.clear(block[0], block[0] + block[1]);
      }
    }
    assertThat(arena.length()).isEqualTo(longest);
  }
}
