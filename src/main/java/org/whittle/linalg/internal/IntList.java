package org.whittle.linalg.internal;

import java.util.Arrays;

/** A growing array of ints. */
final class IntList {
  int[] items = new int[64];
  int size;

  void add(int item) {
    reserve(1);
    items[size++] = item;
  }

  void reserve(int more) {
    if (items.length - size < more) {
      items = Arrays.copyOf(items, Math.addExact(size, Math.max(more, size / 2)));
    }
  }

  int pop() {
    return items[--size];
  }

  int[] toArray() {
    return Arrays.copyOf(items, size);
  }
}
