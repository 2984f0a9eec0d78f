package org.whittle.study.internal.flow;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.whittle.element.CellType;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * Facets as their cells see them. Side cell * (facets of a cell) + local is one facet of one cell,
 * so an interior facet is two sides.
 */
public final class Sides {
  private Sides() {}

  public static BitSet of(Mesh mesh, Facets facets) {
    BitSet sides = new BitSet();
    for (int f = 0; f < facets.count(); f++) {
      sides.set(facets.cell(f) * mesh.cellType().numFacets() + facets.local(f));
    }
    return sides;
  }

  public static BitSet of(Mesh mesh, Region region) {
    return of(mesh, region.facets(mesh));
  }

  /** The first side of each of these sides' facets. */
  static BitSet onePerFacet(Mesh mesh, BitSet sides) {
    Entities facets = mesh.entities(mesh.tdim() - 1);
    Set<Integer> seen = new HashSet<>();
    BitSet first = new BitSet();
    sides.stream()
        .forEach(
            side -> first.set(side, seen.add(facets.ofCell(cell(mesh, side), local(mesh, side)))));
    return first;
  }

  static int cell(Mesh mesh, int side) {
    return side / mesh.cellType().numFacets();
  }

  static int local(Mesh mesh, int side) {
    return side % mesh.cellType().numFacets();
  }

  /** The side's vertices, as its cell numbers them. */
  static int[] vertices(Mesh mesh, int side) {
    return mesh.cellType().entities(mesh.tdim() - 1)[local(mesh, side)];
  }

  /** The length or area; of a bent side, by the midpoint rule. */
  static double size(Mesh mesh, int side) {
    CellType type = mesh.cellType();
    return sizeAt(
        mesh,
        side,
        type.fromEntity(vertices(mesh, side), type.entityType(mesh.tdim() - 1).centroid()));
  }

  /**
   * The size that the side would have if it were stretched everywhere as at this point of its cell.
   */
  static double sizeAt(Mesh mesh, int side, double[] point) {
    CellType type = mesh.cellType();
    int cell = cell(mesh, side);
    int local = local(mesh, side);
    double[] gradient =
        mesh.barycentricGradients(cell, point)[type.isSimplex() ? local : local / 2 + 1];
    return (type.isSimplex() ? mesh.tdim() : 1)
        * (mesh.hasStraightSimplices()
            ? mesh.cellMeasure(cell)
            : type.measure() * Math.abs(mesh.determinant(cell, point)))
        * Math.sqrt(Arrays.stream(gradient).map(g -> g * g).sum());
  }

  /** For each node, the sizes of those of these sides that it lies on, added up. */
  static double[] sizeAtNodes(FunctionSpace space, BitSet sides) {
    Mesh mesh = space.mesh();
    double[] sizes = new double[space.dim()];
    for (int side : sides.stream().toArray()) {
      double size = size(mesh, side);
      for (int i = 0; i < space.element().size(); i++) {
        if (Math.abs(mesh.cellType().facetCoordinate(local(mesh, side), space.element().node(i)))
            < 1e-12) {
          sizes[space.node(cell(mesh, side), i)] += size;
        }
      }
    }
    return sizes;
  }

  static int[] cellsTouching(FunctionSpace space, double[] weights) {
    return IntStream.range(0, space.mesh().numCells())
        .filter(
            cell ->
                IntStream.range(0, space.element().size())
                    .anyMatch(i -> weights[space.node(cell, i)] > 0))
        .toArray();
  }

  static BitSet both(BitSet a, BitSet b) {
    BitSet common = (BitSet) a.clone();
    common.and(b);
    return common;
  }
}
