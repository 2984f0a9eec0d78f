package org.whittle.mesh;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Memory;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;

/**
 * Makes the refinement of a mesh, with its geometry and tags, from new vertices and cells. Each new
 * vertex lies halfway between two others in the reference cell of the cells that hold it. Until a
 * vertex gets its index it is known by a slot: the coarse vertices come first, then the new ones.
 */
final class Subdivision implements Mesh.TagSource {
  private static final long serialVersionUID = 1;

  private final Mesh coarse;

  /** The two slots between which each new vertex lies. */
  private final int[] ends;

  /** The slot of each fine vertex. */
  private final int[] slots;

  /**
   * A refined mesh's parent and, unless each cell has 2^tdim, where each coarse cell's children
   * start.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Lineage(Mesh parent, int @Nullable [] starts) implements Serializable {
    int firstChild(int cell) {
      return starts == null ? cell << parent.tdim() : starts[cell];
    }

    int parentOf(int child) {
      if (starts == null) {
        return child >> parent.tdim();
      }
      int at = Arrays.binarySearch(starts, child);
      return at >= 0 ? at : -at - 2;
    }
  }

  /** Gives the slots their indices by first use, for locality. */
  static final class Numbering {
    private final int[] index;
    private final int[] slots;
    private int count;

    Numbering(int size) {
      index = new int[size];
      slots = new int[size];
      Arrays.fill(index, -1);
    }

    int of(int slot) {
      if (index[slot] < 0) {
        slots[count] = slot;
        index[slot] = count++;
      }
      return index[slot];
    }
  }

  Subdivision(Mesh coarse, int[] ends, Numbering numbering) {
    this.coarse = coarse;
    this.ends = ends;
    this.slots = numbering.slots;
  }

  /** The mesh of these cells, which it takes over. */
  Mesh mesh(int[] cells, int @Nullable [] starts) {
    Lineage lineage = new Lineage(coarse, starts);
    int gdim = coarse.gdim();
    double[] coordinates = new double[slots.length * gdim];
    CellGeometry.Curved curved = null;
    if (coarse.hasStraightSimplices()) {
      Arrays.setAll(coordinates, k -> midpoint(slots[k / gdim], k % gdim));
    } else {
      curved = followMap(cells, lineage, coordinates);
    }
    return new Mesh(gdim, coordinates, coarse.cellType(), cells, curved, this, lineage);
  }

  private double midpoint(int slot, int axis) {
    return slot < coarse.numVertices()
        ? coarse.coordinate(slot, axis)
        : (midpoint(end(slot, 0), axis) + midpoint(end(slot, 1), axis)) / 2;
  }

  private int end(int slot, int which) {
    return ends[2 * (slot - coarse.numVertices()) + which];
  }

  /** Where a vertex lies in a coarse cell. */
  private double[] place(int slot, int cell) {
    if (slot < coarse.numVertices()) {
      int local = 0;
      while (coarse.vertex(cell, local) != slot) {
        local++;
      }
      return coarse.cellType().vertex(local);
    }
    double[] middle = place(end(slot, 0), cell);
    double[] other = place(end(slot, 1), cell);
    Arrays.setAll(middle, k -> (middle[k] + other[k]) / 2);
    return middle;
  }

  /** Fills in the vertices from the parents' maps, which also give the nodes of curved cells. */
  private CellGeometry.@Nullable Curved followMap(
      int[] cells, Lineage lineage, double[] coordinates) {
    CellType type = coarse.cellType();
    int n = type.numVertices();
    int gdim = coarse.gdim();
    int count = cells.length / n;
    int perCell = coarse.mapDegree() == 1 ? 0 : type.lagrange(coarse.mapDegree()).size();
    Memory.require(8.0 * count * perCell * gdim, "The refinement of " + coarse);
    double[] nodes = new double[Math.multiplyExact(count, perCell * gdim)];
    Map<List<Double>, double[][]> tables = new HashMap<>();
    BitSet placed = new BitSet();
    for (int child = 0; child < count; child++) {
      int cell = lineage.parentOf(child);
      int[] vertices = Arrays.copyOfRange(cells, child * n, (child + 1) * n);
      if (type.isSimplex()) {
        Arrays.sort(vertices);
      }
      List<Double> corners = new ArrayList<>();
      for (int v : vertices) {
        for (double coordinate : place(slots[v], cell)) {
          corners.add(coordinate);
        }
      }
      double[][] table = tables.computeIfAbsent(corners, this::table);
      for (int i = 0; i < n; i++) {
        if (!placed.get(vertices[i])) {
          placed.set(vertices[i]);
          combine(cell, table[i], coordinates, vertices[i] * gdim);
        }
      }
      for (int j = 0; j < perCell; j++) {
        combine(cell, table[n + j], nodes, (child * perCell + j) * gdim);
      }
    }
    return perCell == 0 ? null : new CellGeometry.Curved(coarse.mapDegree(), perCell, nodes);
  }

  /**
   * The parent map's basis at the vertices, and then the nodes, of the child with these corners.
   */
  private double[][] table(List<Double> corners) {
    CellType type = coarse.cellType();
    FiniteElement element = type.lagrange(coarse.mapDegree());
    int n = type.numVertices();
    double[][] table = new double[n + element.size()][];
    for (int row = 0; row < table.length; row++) {
      double[] weights = type.vertexWeights(row < n ? type.vertex(row) : element.node(row - n));
      double[] point = new double[type.dim() + 1];
      for (int k = 0; k < corners.size(); k++) {
        point[k % point.length] += weights[k / point.length] * corners.get(k);
      }
      table[row] = element.values(point);
    }
    return table;
  }

  /** Sums differences between the nodes that count, so that a flat side stays exactly flat. */
  private void combine(int cell, double[] weights, double[] target, int at) {
    for (int axis = 0; axis < coarse.gdim(); axis++) {
      double origin = Double.NaN;
      double sum = 0;
      for (int j = 0; j < weights.length; j++) {
        if (Math.abs(weights[j]) > 1e-13) {
          double x = coarse.mapCoordinate(cell, j, axis);
          origin = Double.isNaN(origin) ? x : origin;
          sum += weights[j] * (x - origin);
        }
      }
      target[at + axis] = origin + sum;
    }
  }

  @Override
  public List<Tag> tagsOf(Mesh fine) {
    Map<Integer, Map<Integer, int[]>> partsByDim = new HashMap<>();
    List<Tag> tags = new ArrayList<>();
    for (Tag tag : coarse.tags()) {
      IntFunction<IntStream> parts =
          tag.dim() == fine.tdim()
              ? cell -> IntStream.range(fine.firstChild(cell), fine.firstChild(cell + 1))
              : entity ->
                  Arrays.stream(
                      partsByDim.computeIfAbsent(tag.dim(), dim -> parts(fine, dim)).get(entity));
      int[] members = Arrays.stream(tag.entities()).flatMap(parts).toArray();
      tags.add(new Tag(tag.dim(), tag.number(), tag.name(), members));
    }
    return List.copyOf(tags);
  }

  /** The fine entities that make up each tagged coarse one of a dimension. */
  private Map<Integer, int[]> parts(Mesh fine, int dim) {
    BitSet wanted = new BitSet();
    coarse.tags().stream()
        .filter(tag -> tag.dim() == dim)
        .forEach(tag -> Arrays.stream(tag.entities()).forEach(wanted::set));
    int[][] local = coarse.cellType().entities(dim);
    Entities wholes = coarse.entities(dim);
    Entities pieces = fine.entities(dim);
    Map<Integer, int[]> parts = new HashMap<>();
    for (int cell = 0; cell < coarse.numCells(); cell++) {
      for (int e = 0; e < local.length; e++) {
        int whole = wholes.ofCell(cell, e);
        if (!wanted.get(whole)) {
          continue;
        }
        wanted.clear(whole);
        int[] corners = new int[local[e].length];
        Arrays.setAll(corners, i -> wholes.vertex(whole, i));
        IntStream.Builder found = IntStream.builder();
        for (int child = fine.firstChild(cell); child < fine.firstChild(cell + 1); child++) {
          for (int k = 0; k < local.length; k++) {
            boolean inside = true;
            for (int i = 0; i < corners.length && inside; i++) {
              inside = liesIn(slots[fine.vertex(child, local[k][i])], corners);
            }
            if (inside) {
              found.add(pieces.ofCell(child, k));
            }
          }
        }
        parts.put(whole, found.build().toArray());
      }
    }
    return parts;
  }

  private boolean liesIn(int slot, int[] corners) {
    if (slot >= coarse.numVertices()) {
      return liesIn(end(slot, 0), corners) && liesIn(end(slot, 1), corners);
    }
    for (int corner : corners) {
      if (corner == slot) {
        return true;
      }
    }
    return false;
  }
}
