package org.whittle.linalg.internal.direct;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Plans the places of blocks that come and go in one array. Each takes the first gap that fits. */
final class Arena {
  /** Each gap's end by its start. The last gap has no end. */
  private final NavigableMap<Long, Long> gaps = new TreeMap<>(Map.of(0L, Long.MAX_VALUE));

  private long length;

  long take(long size) {
    long start =
        gaps.entrySet().stream()
            .filter(gap -> gap.getValue() - gap.getKey() >= size)
            .findFirst()
            .orElseThrow()
            .getKey();
    long end = gaps.remove(start);
    if (start + size < end) {
      gaps.put(start + size, end);
    }
    length = Math.max(length, start + size);
    return start;
  }

  void free(long start, long size) {
    Long after = gaps.remove(start + size);
    Map.Entry<Long, Long> before = gaps.lowerEntry(start);
    gaps.put(
        before != null && before.getValue() == start ? before.getKey() : start,
        after != null ? after : start + size);
  }

  /** The length that the array needs. */
  long length() {
    return length;
  }
}
