package org.whittle.io.internal.bytes;

import java.util.Arrays;

/** A growing list of ints. Readers grow lists as data arrives, and never trust a header's count. */
public final class Ints {
  private int[] values = new int[16];
  private int size;

  /** The next capacity of a full list. */
  static int grown(int size) {
    if (size >= Input.MAX_COUNT) {
      throw new OutOfMemoryError("An array is past Java's largest size.");
    }
    return (int) Math.min(Input.MAX_COUNT, size * 3L / 2);
  }

  public void add(int value) {
    if (size == values.length) {
      values = Arrays.copyOf(values, grown(size));
    }
    values[size++] = value;
  }

  public void addAll(int... more) {
    for (int value : more) {
      add(value);
    }
  }

  public int get(int index) {
    return values[index];
  }

  public void set(int index, int value) {
    values[index] = value;
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  public int[] range(int from, int to) {
    return Arrays.copyOfRange(values, from, to);
  }

  public int[] toArray() {
    return range(0, size);
  }
}
