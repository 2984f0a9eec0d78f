package org.whittle.linalg.internal.ordering;

import java.util.Arrays;

/** The tree in which a column's parent is the first row below the diagonal of its column of L. */
public final class EliminationTree {
  private EliminationTree() {}

  /**
   * An equivalent ordering in which every four consecutive columns lie close together in the tree.
   * Going up the tree, columns are released in fours, and up to three wait for their parent.
   */
  static int[] groupInFours(Graph graph, int[] order) {
    int n = graph.size;
    int[] parent = parents(graph, order);
    int[] waitingBelow = new int[n + 1];
    int[] waiting = new int[n];
    int[] grouped = new int[n];
    int top = 0;
    int count = 0;
    for (int j : postorder(parent)) {
      waiting[top++] = order[j];
      int here = waitingBelow[j] + 1;
      int released = here & -Panels.WIDTH;
      if (released > 0) {
        System.arraycopy(waiting, top - here, grouped, count, released);
        System.arraycopy(waiting, top - here + released, waiting, top - here, here - released);
        count += released;
        top -= released;
      }
      waitingBelow[parent[j]] += here - released;
    }
    System.arraycopy(waiting, 0, grouped, count, top);
    return grouped;
  }

  /** Liu's algorithm. A root's parent is the number of columns. */
  public static int[] parents(Graph graph, int[] order) {
    int[] position = inverse(order);
    int[] parent = new int[graph.size];
    int[] ancestor = new int[graph.size];
    Arrays.fill(parent, graph.size);
    for (int j = 0; j < graph.size; j++) {
      adopt(j, order[j], graph, position, parent, ancestor);
    }
    return parent;
  }

  private static void adopt(
      int j, int v, Graph graph, int[] position, int[] parent, int[] ancestor) {
    ancestor[j] = graph.size;
    for (int e = graph.start[v]; e < graph.start[v + 1]; e++) {
      for (int i = position[graph.adjacent[e]]; i < j; ) {
        int next = ancestor[i];
        ancestor[i] = j;
        if (next == graph.size) {
          parent[i] = j;
        }
        i = next;
      }
    }
  }

  /**
   * The nodes with each subtree in one stretch that ends in its root. Siblings keep their order.
   */
  static int[] postorder(int[] parent) {
    int n = parent.length;
    int[] size = new int[n + 1];
    for (int j = 0; j < n; j++) {
      size[parent[j]] += ++size[j];
    }
    int[] post = new int[n];
    // Once a node is placed, its entry says where its next child's stretch ends.
    for (int j = n - 1; j >= 0; j--) {
      int end = size[parent[j]];
      size[parent[j]] -= size[j];
      size[j] = end - 1;
      post[end - 1] = j;
    }
    return post;
  }

  public static int[] inverse(int[] permutation) {
    int[] inverse = new int[permutation.length];
    for (int k = 0; k < permutation.length; k++) {
      inverse[permutation[k]] = k;
    }
    return inverse;
  }
}
