package org.whittle.space;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Memory;
import org.whittle.element.FiniteElement;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Mesh;

/**
 * Global indices for an element's nodes. A shared node belongs to the entity whose vertices' shape
 * functions do not vanish at it. Sorting an entity's nodes by those functions' values, taken in the
 * order of the vertices' numbers, gives the same order in every cell. Indices go by first use in
 * {@link CellOrder#local}.
 */
final class NodeNumbering {
  private final Mesh mesh;
  private final FiniteElement element;
  private final int perCell;

  private final int[] nodes;

  private final int count;

  /** Whether the nodes are the mesh's vertices. */
  private final boolean vertices;

  private final Memo memo = new Memo();

  static NodeNumbering of(Mesh mesh, FiniteElement element, List<Integer> periodicAxes) {
    NodeNumbering plain = mesh.memo().get(element, () -> new NodeNumbering(mesh, element));
    return periodicAxes.isEmpty()
        ? plain
        : plain.memo.get(
            periodicAxes,
            () -> new NodeNumbering(plain, Seams.join(mesh, element, plain, periodicAxes)));
  }

  private NodeNumbering(NodeNumbering plain, int[] renumbered) {
    mesh = plain.mesh;
    element = plain.element;
    perCell = plain.perCell;
    vertices = false;
    nodes = Arrays.stream(plain.nodes).map(node -> renumbered[node]).toArray();
    count = Arrays.stream(renumbered).max().orElseThrow() + 1;
  }

  private NodeNumbering(Mesh mesh, FiniteElement element) {
    this.mesh = mesh;
    this.element = element;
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
      count = number();
    } else if (element.isGlobal()) {
      nodes = new int[(int) total];
      count = 1;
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

  /**
   * Visits each node once, with its position. The one node of a global element lies in the middle.
   */
  void visitPoints(ObjIntConsumer<double[]> visitor) {
    if (element.isGlobal()) {
      visitor.accept(
          MathArrays.scale(0.5, MathArrays.ebeAdd(mesh.lowerCorner(), mesh.upperCorner())), 0);
      return;
    }
    boolean[] done = new boolean[count];
    double[][] places =
        IntStream.range(0, perCell).mapToObj(element::node).toArray(double[][]::new);
    for (int k = 0; k < nodes.length; k++) {
      if (!done[nodes[k]]) {
        done[nodes[k]] = true;
        visitor.accept(mesh.point(k / perCell, places[k % perCell]), nodes[k]);
      }
    }
  }

  private int number() {
    List<EntityNodes> groups = new ArrayList<>();
    for (int dim = 0; dim <= mesh.tdim(); dim++) {
      if (nodesOn(mesh.cellType().entities(dim)[0]).length > 0) {
        groups.add(new EntityNodes(dim));
      }
    }
    int next = 0;
    CellOrder order = CellOrder.local(mesh);
    for (int position = 0; position < mesh.numCells(); position++) {
      int cell = order.cell(position);
      for (EntityNodes group : groups) {
        for (int e = 0; e < group.local.length; e++) {
          int entity = group.entities.ofCell(cell, e);
          int[] local = group.in(cell, e);
          if (group.first[entity] < 0) {
            group.first[entity] = next;
            next += local.length;
          }
          for (int k = 0; k < local.length; k++) {
            nodes[cell * perCell + local[k]] = group.first[entity] + k;
          }
        }
      }
    }
    return next;
  }

  /** The nodes inside the entity with these local vertices, in the order that those give. */
  private int[] nodesOn(int[] entity) {
    long[][] weights = new long[perCell][];
    Arrays.setAll(
        weights,
        i ->
            Arrays.stream(mesh.cellType().vertexWeights(element.node(i)))
                .mapToLong(x -> Math.round(x * 0x1p30))
                .toArray());
    return IntStream.range(0, perCell)
        .filter(
            i ->
                Arrays.stream(weights[i]).filter(w -> w != 0).count() == entity.length
                    && Arrays.stream(entity).allMatch(v -> weights[i][v] != 0))
        .boxed()
        .sorted(
            Comparator.comparing(
                i -> Arrays.stream(entity).mapToLong(v -> weights[i][v]).toArray(),
                Arrays::compare))
        .mapToInt(i -> i)
        .toArray();
  }

  /** The entities of one dimension, the local nodes on each, and each entity's first index. */
  private final class EntityNodes {
    final Entities entities;
    final int[][] corners;
    final int[][] local;
    final int[] first;
    private final boolean turns;
    private final Map<List<Integer>, int[]> turned = new HashMap<>();

    EntityNodes(int dim) {
      entities = mesh.entities(dim);
      corners = mesh.cellType().entities(dim);
      local = Arrays.stream(corners).map(NodeNumbering.this::nodesOn).toArray(int[][]::new);
      first = new int[entities.count()];
      Arrays.fill(first, -1);
      // A simplex's vertices ascend already.
      turns = !mesh.cellType().isSimplex() && dim < mesh.tdim() && local[0].length > 1;
    }

    int[] in(int cell, int e) {
      return !turns
          ? local[e]
          : turned.computeIfAbsent(
              Arrays.stream(corners[e])
                  .boxed()
                  .sorted(Comparator.comparingInt(v -> mesh.vertex(cell, v)))
                  .toList(),
              order -> nodesOn(order.stream().mapToInt(v -> v).toArray()));
    }
  }

  /** The position of each of a space's degrees of freedom, as [axis][dof]. */
  static double[][] coordinatesByAxis(FunctionSpace space) {
    double[][] axes = new double[space.mesh().gdim()][space.dim()];
    for (FunctionSpace.Leaf leaf : space.leaves()) {
      int n = leaf.space().components();
      of(space.mesh(), leaf.space().element(), leaf.space().periodicAxes())
          .visitPoints(
              (x, node) -> {
                for (int axis = 0; axis < x.length; axis++) {
                  Arrays.fill(
                      axes[axis],
                      leaf.firstDof() + node * n,
                      leaf.firstDof() + (node + 1) * n,
                      x[axis]);
                }
              });
    }
    return axes;
  }
}
