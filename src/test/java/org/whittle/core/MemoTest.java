package org.whittle.core;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.ref.WeakReference;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemoTest {
  private final Memo memo = new Memo();

  @Test
  void oldValuesGoUnlessTheyAreInUseOrTakeTurns() {
    Object held = memo.recent("held", Object::new);
    List<WeakReference<Object>> values =
        IntStream.range(0, 60)
            .mapToObj(key -> new WeakReference<>(memo.recent(key, Object::new)))
            .toList();
    Memo turns = new Memo();
    AtomicInteger computed = new AtomicInteger();
    Runnable round =
        () -> {
          for (int key = 0; key < 20; key++) {
            turns.recent(key, () -> new int[computed.incrementAndGet()]);
          }
        };
    IntStream.range(0, 3).forEach(k -> round.run());
    int settled = computed.get();

    System.gc();
    assertThat(values).filteredOn(value -> value.get() != null).hasSize(3);
    assertThat(memo.recent("held", Object::new)).isSameAs(held);
    round.run();
    assertThat(computed).hasValue(settled);
  }
}
