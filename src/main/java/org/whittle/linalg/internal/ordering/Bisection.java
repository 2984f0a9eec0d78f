package org.whittle.linalg.internal.ordering;

import java.util.Arrays;

/**
 * A split of some vertices into two sides with no edge between them and a separator, and its
 * improvement by one-sided Fiduccia-Mattheyses passes: a separator vertex moves to one side and
 * draws its neighbours on the other side into the separator.
 *
 * <p>The arrays indexed by vertex may be shared by threads whose vertices are not adjacent.
 */
final class Bisection {
  static final byte LEFT = 0;
  static final byte RIGHT = 1;
  static final byte SEPARATOR = 2;

  /** Marks a vertex that is not among those being split. */
  static final byte OUTSIDE = 3;

  private static final int MAX_PASSES = 12;

  /** A pass ends after this many moves without gain, or after three for each separator vertex. */
  private static final int PATIENCE = 500;

  final byte[] side;
  final IntList separator = new IntList();

  /** The weights of the two sides and of the separator. */
  final int[] total = new int[3];

  private final int[] start;
  private final int[] adjacent;
  private final int[] weight;
  private final int[] gain;

  /** Vertices drawn into the separator, and the complements of those moved out of it. */
  private final IntList log = new IntList();

  /**
   * A heap of gains above positions in {@link #queued}; entries that are out of date stay in it.
   */
  private long[] heap = new long[64];

  private int heapSize;
  private final IntList queued = new IntList();

  Bisection(Graph graph, int[] weight, byte[] side, int[] scratch) {
    this.start = graph.start;
    this.adjacent = graph.adjacent;
    this.weight = weight;
    this.side = side;
    this.gain = scratch;
  }

  /** What a split should minimise; infinite if a side is empty. */
  static double cost(int left, int right, int separator) {
    double sum = (double) left + right;
    return left <= 0 || right <= 0
        ? Double.POSITIVE_INFINITY
        : (separator + 0.01) * sum * sum / (4.0 * left * right);
  }

  double cost() {
    return cost(total[LEFT], total[RIGHT], total[SEPARATOR]);
  }

  void clear() {
    separator.size = 0;
    total[LEFT] = 0;
    total[RIGHT] = 0;
    total[SEPARATOR] = 0;
  }

  void assign(int v, byte where) {
    side[v] = where;
    total[where] += weight[v];
    if (where == SEPARATOR) {
      separator.add(v);
    }
  }

  void refine() {
    byte to = total[LEFT] < total[RIGHT] ? LEFT : RIGHT;
    for (int pass = 0; pass < MAX_PASSES; pass++, to ^= 1) {
      if (!pass(to) && pass > 0) {
        return;
      }
    }
  }

  private boolean pass(byte to) {
    byte from = (byte) (to ^ 1);
    heapSize = 0;
    queued.size = 0;
    log.size = 0;
    for (int k = 0; k < separator.size; k++) {
      enter(separator.items[k], from, false);
    }
    int patience = Math.min(3 * separator.size, PATIENCE);
    double best = cost();
    int kept = 0;
    for (int idle = 0; heapSize > 0 && idle < patience; idle++) {
      int v = pop();
      if (side[v] != SEPARATOR) {
        idle--;
        continue;
      }
      move(v, to, from);
      double cost = cost();
      if (cost < best) {
        best = cost;
        kept = log.size;
        idle = -1;
      }
    }
    rollBack(kept, from);
    return kept > 0;
  }

  private void move(int v, byte to, byte from) {
    relabel(v, to);
    log.add(~v);
    for (int k = start[v]; k < start[v + 1]; k++) {
      int u = adjacent[k];
      if (side[u] == from) {
        relabel(u, SEPARATOR);
        log.add(u);
        enter(u, from, true);
      }
    }
  }

  /** Queues a separator vertex. A newcomer no longer counts against its neighbours' gains. */
  private void enter(int v, byte from, boolean newcomer) {
    int sum = weight[v];
    for (int k = start[v]; k < start[v + 1]; k++) {
      int u = adjacent[k];
      if (side[u] == from) {
        sum -= weight[u];
      } else if (newcomer && side[u] == SEPARATOR && u != v) {
        gain[u] += weight[v];
        push(u);
      }
    }
    gain[v] = sum;
    push(v);
  }

  private void rollBack(int kept, byte from) {
    while (log.size > kept) {
      int entry = log.pop();
      relabel(entry < 0 ? ~entry : entry, entry < 0 ? SEPARATOR : from);
    }
    for (int k = 0; k < kept; k++) {
      if (log.items[k] >= 0) {
        separator.add(log.items[k]);
      }
    }
    int count = 0;
    for (int k = 0; k < separator.size; k++) {
      if (side[separator.items[k]] == SEPARATOR) {
        separator.items[count++] = separator.items[k];
      }
    }
    separator.size = count;
  }

  private void relabel(int v, byte where) {
    total[side[v]] -= weight[v];
    total[where] += weight[v];
    side[v] = where;
  }

  private void push(int v) {
    if (heapSize == heap.length) {
      heap = Arrays.copyOf(heap, 2 * heapSize);
    }
    long key = (long) gain[v] << 32 | queued.size;
    queued.add(v);
    int at = heapSize++;
    for (; at > 0 && heap[(at - 1) >> 1] < key; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1];
    }
    heap[at] = key;
  }

  private int pop() {
    int v = queued.items[(int) heap[0]];
    long key = heap[--heapSize];
    int at = 0;
    for (int child = 1; child < heapSize; child = 2 * at + 1) {
      child += heap[child + 1] > heap[child] ? 1 : 0;
      if (heap[child] <= key) {
        break;
      }
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = key;
    return v;
  }
}
