package org.whittle.space;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Memory;
import org.whittle.element.FiniteElement;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Mesh;

/**
 * Global indices for an element's nodes. A shared node belongs to the entity spanned by its nonzero
 * barycentric coordinates. Cells list their vertices in ascending order, so sorting an entity's
 * nodes by those coordinates gives the same order in every cell. Indices go by first use in {@link
 * CellOrder#local}.
 */
final class NodeNumbering {
  private final Mesh mesh;
  private final int perCell;

  private final int[] nodes;

  private final int count;

  /** Whether the nodes are the mesh's vertices. */
  private final boolean vertices;

  private final Memo memo = new Memo();

  NodeNumbering(Mesh mesh, FiniteElement element) {
    this.mesh = mesh;
    this.perCell = element.size();
    double total = (double) mesh.numCells() * perCell;
    if (total > Integer.MAX_VALUE - 8) {
      throw InvalidInputException.of(
          "Degree %s on %s has too many nodes. Lower the degree or use fewer cells.",
          element.degree(), mesh);
    }
    vertices = element.isContinuous() && element.hasVertexNodes();
    Memory.require(8 * total, "Degree " + element.degree() + " on " + mesh);
    if (vertices) {
      nodes = CellOrder.numbered(mesh).vertices();
      count = mesh.numVertices();
    } else if (element.isContinuous()) {
      nodes = new int[(int) total];
      count = number(element);
    } else {
      nodes = IntStream.range(0, (int) total).toArray();
      count = nodes.length;
    }
  }

  int[] nodesIn(CellOrder order) {
    return vertices ? order.vertices() : memo.get(order, () -> order.arrange(nodes, perCell));
  }

  int count() {
    return count;
  }

  int node(int cell, int local) {
    return nodes[cell * perCell + local];
  }

  private int number(FiniteElement element) {
    List<EntityNodes> groups = new ArrayList<>();
    for (int dim = 0; dim <= mesh.tdim(); dim++) {
      int[][] local = Entities.localVertices(mesh.tdim(), dim);
      if (nodesOn(element, local[0]).length > 0) {
        groups.add(
            new EntityNodes(
                mesh.entities(dim),
                Arrays.stream(local).map(v -> nodesOn(element, v)).toArray(int[][]::new)));
      }
    }
    int next = 0;
    CellOrder order = CellOrder.local(mesh);
    for (int position = 0; position < mesh.numCells(); position++) {
      int cell = order.cell(position);
      for (EntityNodes group : groups) {
        for (int e = 0; e < group.local.length; e++) {
          int entity = group.entities.ofCell(cell, e);
          if (group.first[entity] < 0) {
            group.first[entity] = next;
            next += group.local[e].length;
          }
          for (int k = 0; k < group.local[e].length; k++) {
            nodes[cell * perCell + group.local[e][k]] = group.first[entity] + k;
          }
        }
      }
    }
    return next;
  }

  private static int[] nodesOn(FiniteElement element, int[] entity) {
    IntFunction<long[]> rounded =
        i -> Arrays.stream(element.node(i)).mapToLong(x -> Math.round(x * 0x1p30)).toArray();
    return IntStream.range(0, element.size())
        .filter(
            i ->
                Arrays.equals(
                    entity,
                    IntStream.rangeClosed(0, element.dim())
                        .filter(v -> rounded.apply(i)[v] != 0)
                        .toArray()))
        .boxed()
        .sorted(Comparator.comparing(rounded::apply, Arrays::compare))
        .mapToInt(i -> i)
        .toArray();
  }

  /** The entities of one dimension, the local nodes on each, and each entity's first index. */
  private static final class EntityNodes {
    final Entities entities;
    final int[][] local;
    final int[] first;

    EntityNodes(Entities entities, int[][] local) {
      this.entities = entities;
      this.local = local;
      this.first = new int[entities.count()];
      Arrays.fill(first, -1);
    }
  }
}
