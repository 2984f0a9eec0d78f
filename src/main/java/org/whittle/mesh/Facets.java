package org.whittle.mesh;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A list of facets, each given as a cell and the local index of the vertex opposite. */
public final class Facets {
  private final int perCell;
  private final int[] sides;

  private Facets(Mesh mesh, int[] sides) {
    this.perCell = mesh.tdim() + 1;
    this.sides = sides;
  }

  static Facets boundaryOf(Mesh mesh) {
    Entities facets = mesh.entities(mesh.tdim() - 1);
    BitSet seen = new BitSet();
    BitSet shared = new BitSet();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int i = 0; i <= mesh.tdim(); i++) {
        int facet = facets.ofCell(cell, i);
        (seen.get(facet) ? shared : seen).set(facet);
      }
    }
    seen.andNot(shared);
    return of(mesh, seen);
  }

  /** The facets with these entity indices. An interior one is listed from each of its cells. */
  static Facets of(Mesh mesh, BitSet chosen) {
    Entities facets = mesh.entities(mesh.tdim() - 1);
    IntStream.Builder sides = IntStream.builder();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int i = 0; i <= mesh.tdim(); i++) {
        if (chosen.get(facets.ofCell(cell, i))) {
          sides.add(cell * (mesh.tdim() + 1) + i);
        }
      }
    }
    return new Facets(mesh, sides.build().toArray());
  }

  public int count() {
    return sides.length;
  }

  public int cell(int index) {
    return sides[index] / perCell;
  }

  public int local(int index) {
    return sides[index] % perCell;
  }

  Facets filter(Mesh mesh, IntPredicate keep) {
    return new Facets(mesh, IntStream.range(0, count()).filter(keep).map(f -> sides[f]).toArray());
  }

  boolean contains(int cell, int local) {
    return Arrays.binarySearch(sides, cell * perCell + local) >= 0;
  }
}
