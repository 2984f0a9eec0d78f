package org.whittle.linalg.internal.ordering;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Parallel;

/**
 * The fill-reducing ordering: a separator goes last, after the two sides, which are ordered in the
 * same way. Each part is a range of one array, rearranged in place, and its result depends on
 * nothing else, so threads may take parts in any order.
 */
public final class NestedDissection {
  /** Smaller parts of a mesh whose planes proved straight are cut without refinement. */
  private static final int ALWAYS_REFINE = 2000;

  private final Graph graph;
  private final int[] order;
  private final byte[] side;
  private final int[] ones;
  private final int[] scratch;
  private final int[] spare;
  private final @Nullable PlaneCuts planes;
  private final int sparseVertices;
  private final Queue<Worker> idle = new ConcurrentLinkedQueue<>();

  private NestedDissection(Graph graph, double[][] coordinates) {
    this.graph = graph;
    order = new int[graph.size];
    side = new byte[graph.size];
    ones = new int[graph.size];
    scratch = new int[graph.size];
    spare = new int[graph.size];
    Arrays.fill(ones, 1);
    sparseVertices = setDenseVerticesAside();
    planes = coordinates.length == 0 ? null : new PlaneCuts(graph, coordinates, side);
  }

  /** The vertices in elimination order. */
  public static int[] order(Graph graph, double[][] coordinates) {
    int[] perfect = ChordalOrdering.of(graph);
    return perfect != null ? perfect : new NestedDissection(graph, coordinates).run();
  }

  /** A nearly full row, such as a constraint's, would join the two sides of every separator. */
  private int setDenseVerticesAside() {
    double limit = graph.denseDegree();
    int count = 0;
    for (int v = 0, last = graph.size; v < graph.size; v++) {
      if (graph.degree(v) > limit) {
        side[v] = Bisection.OUTSIDE;
        order[--last] = v;
      } else {
        order[count++] = v;
      }
    }
    return count;
  }

  private int[] run() {
    int share = Math.max(2 * ALWAYS_REFINE, graph.size / (8 * Parallel.threads()));
    List<int[]> parts = List.of(new int[] {0, sparseVertices, 1});
    while (!parts.isEmpty()) {
      List<int[]> current = parts;
      Queue<int[]> next = new ConcurrentLinkedQueue<>();
      Parallel.forEach(current.size(), i -> process(current.get(i), share, next));
      parts = new ArrayList<>(next);
    }
    return order;
  }

  /** Finishes a part of up to {@code share} vertices; splits a larger one once. */
  private void process(int[] part, int share, Queue<int[]> next) {
    Worker worker = idle.poll();
    worker = worker == null ? new Worker() : worker;
    IntList pending = new IntList();
    worker.split(part[0], part[1], part[2] != 0, pending);
    while (pending.size > 0) {
      boolean ragged = pending.pop() != 0;
      int to = pending.pop();
      int from = pending.pop();
      if (part[1] - part[0] > share) {
        next.add(new int[] {from, to, ragged ? 1 : 0});
      } else {
        worker.split(from, to, ragged, pending);
      }
    }
    idle.add(worker);
  }

  private final class Worker {
    private final Bisection bisection = new Bisection(graph, ones, side, scratch);
    private final MinimumDegree leaves = new MinimumDegree(graph);
    private final PlaneCuts.@Nullable Search search = planes == null ? null : planes.new Search();

    /** Orders a leaf, or else places the separator and adds the two sides' ranges to the list. */
    void split(int from, int to, boolean ragged, IntList pending) {
      if (to - from <= MinimumDegree.MAX_SIZE) {
        leaves.order(order, from, to);
        return;
      }
      if (search != null && search.split(order, from, to, bisection)) {
        if (to - from > ALWAYS_REFINE) {
          int straight = bisection.separator.size;
          bisection.refine();
          ragged = bisection.separator.size < straight;
        } else if (ragged) {
          bisection.refine();
        }
      } else {
        MultilevelBisection.split(graph, order, from, to, scratch, bisection);
      }
      int middle = from + bisection.total[Bisection.LEFT];
      int end = middle + bisection.total[Bisection.RIGHT];
      if (middle == to || (middle == from && end == to)) {
        return;
      }
      partition(from, to, middle);
      placeSeparator(end);
      pending.add(from);
      pending.add(middle);
      pending.add(ragged ? 1 : 0);
      pending.add(middle);
      pending.add(end);
      pending.add(ragged ? 1 : 0);
    }

    private void partition(int from, int to, int middle) {
      int right = from;
      for (int k = from, left = from; k < to; k++) {
        int v = order[k];
        if (side[v] == Bisection.LEFT) {
          order[left++] = v;
        } else if (side[v] == Bisection.RIGHT) {
          spare[right++] = v;
        }
      }
      System.arraycopy(spare, from, order, middle, right - from);
    }

    /**
     * Lists the separator from one end to the other, so that the stretch that borders on a smaller
     * part is a run of consecutive rows. A first sweep finds an end.
     */
    private void placeSeparator(int at) {
      IntList separator = bisection.separator;
      for (int k = 0; k < separator.size; k++) {
        if (side[separator.items[k]] == Bisection.SEPARATOR) {
          int end = sweep(separator.items[k], at);
          for (int i = at; i < end; i++) {
            side[order[i]] = Bisection.SEPARATOR;
          }
          at = sweep(order[end - 1], at);
        }
      }
    }

    private int sweep(int seed, int at) {
      int tail = at;
      order[tail++] = seed;
      side[seed] = Bisection.OUTSIDE;
      for (int head = at; head < tail; head++) {
        for (int e = graph.start[order[head]]; e < graph.start[order[head] + 1]; e++) {
          int u = graph.adjacent[e];
          if (side[u] == Bisection.SEPARATOR) {
            side[u] = Bisection.OUTSIDE;
            order[tail++] = u;
          }
        }
      }
      return tail;
    }
  }
}
