package org.whittle.linalg.internal.ordering;

import java.util.Arrays;

/**
 * Orders a leaf of the dissection by exact minimum degree, counting the neighbours in the
 * separators around it. Each vertex's neighbours are a bit set whose first word is the leaf itself.
 */
final class MinimumDegree {
  static final int MAX_SIZE = Long.SIZE;

  private final Graph graph;

  /** One more than each vertex's bit, or 0. */
  private final int[] bit;

  private final IntList members = new IntList();

  /** Each vertex's degree above its number in the leaf. */
  private final int[] key = new int[MAX_SIZE];

  private long[] sets = new long[0];
  private int words;

  MinimumDegree(Graph graph) {
    this.graph = graph;
    bit = new int[graph.size];
  }

  void order(int[] vertices, int from, int to) {
    int size = to - from;
    members.size = 0;
    for (int i = 0; i < size; i++) {
      members.add(vertices[from + i]);
      bit[vertices[from + i]] = i + 1;
    }
    for (int i = 0; i < size; i++) {
      numberNeighbours(members.items[i]);
    }
    words = (members.size + 63) / 64;
    if (sets.length < size * words) {
      sets = new long[MAX_SIZE * words];
    }
    Arrays.fill(sets, 0, size * words, 0);
    for (int i = 0; i < size; i++) {
      connect(i);
    }
    long remaining = size == MAX_SIZE ? -1L : (1L << size) - 1;
    for (int k = from; k < to; k++) {
      int i = lightest(remaining);
      vertices[k] = members.items[i];
      remaining &= ~(1L << i);
      eliminate(i, remaining);
    }
    for (int i = 0; i < members.size; i++) {
      bit[members.items[i]] = 0;
    }
  }

  private void numberNeighbours(int v) {
    for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
      int u = graph.adjacent[e];
      if (bit[u] == 0) {
        members.add(u);
        bit[u] = members.size;
      }
    }
  }

  private void connect(int i) {
    int v = members.items[i];
    sets[i * words] = 1L << i;
    for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
      int b = bit[graph.adjacent[e]] - 1;
      sets[i * words + (b >> 6)] |= 1L << b;
    }
    merge(i, i);
  }

  private int lightest(long remaining) {
    int least = Integer.MAX_VALUE;
    for (long rest = remaining; rest != 0; rest &= rest - 1) {
      least = Math.min(least, key[Long.numberOfTrailingZeros(rest)]);
    }
    return least & 63;
  }

  private void eliminate(int i, long remaining) {
    sets[i * words] &= ~(1L << i);
    for (long rest = sets[i * words] & remaining; rest != 0; rest &= rest - 1) {
      int j = Long.numberOfTrailingZeros(rest);
      sets[j * words] &= ~(1L << i);
      merge(j, i);
    }
  }

  private void merge(int into, int from) {
    int degree = 0;
    for (int w = 0; w < words; w++) {
      sets[into * words + w] |= sets[from * words + w];
      degree += Long.bitCount(sets[into * words + w]);
    }
    key[into] = Math.min(degree, 1 << 24) << 6 | into;
  }
}
