package org.whittle.linalg.internal.ordering;

import java.util.Arrays;

/** A growing array of ints. */
public final class IntList {
  public int[] items = new int[64];
  public int size;

  public void add(int item) {
    reserve(1);
    items[size++] = item;
  }

  public void reserve(int more) {
    if (items.length - size < more) {
      items = Arrays.copyOf(items, Math.addExact(size, Math.max(more, size / 2)));
    }
  }

  public int pop() {
    return items[--size];
  }

  public int[] toArray() {
    return Arrays.copyOf(items, size);
  }
}
