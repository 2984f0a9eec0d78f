package org.whittle.space;

import java.util.Arrays;
import java.util.List;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;
import org.whittle.mesh.PointLocator.Location;

/**
 * Finds a space's nodes in a mesh. A node on a facet of that mesh counts to the side on which the
 * node's own cell lies.
 *
 * @hidden
 */
public final class NodePlaces {
  /** The share of the way from a node to its cell's centroid at which the side is judged. */
  private static final double SIDE = 1e-6;

  /** Takes a node's cell and barycentric coordinates. */
  public interface Visitor {
    void visit(int node, int cell, double[] barycentric);
  }

  /** How to look in an unrelated mesh. */
  public enum Search {
    /** Any cell that holds the node will do. */
    ANY,
    /** The side of a facet matters. */
    SIDED,
    /** The side matters, and a node outside goes to the nearest point. */
    NEAREST
  }

  private NodePlaces() {}

  /** The point that lies a share of the way from this one to the centroid. */
  public static double[] inset(double[] barycentric, double share) {
    double[] moved = barycentric.clone();
    Arrays.setAll(moved, i -> moved[i] + share * (1.0 / moved.length - moved[i]));
    return moved;
  }

  /**
   * Visits each node once.
   *
   * @param inset how far to move the nodes into their cells first
   */
  public static void visit(
      FunctionSpace space, Mesh mesh, double inset, Search search, Visitor visitor) {
    Mesh own = space.mesh();
    int up = own.levelsBelow(mesh);
    if (up >= 0 || mesh.levelsBelow(own) >= 0) {
      // In one family tree, a cell's index tells its ancestors and descendants.
      inOwnMesh(
          space,
          inset,
          (node, cell, lambda) -> {
            double[] x = own.point(cell, lambda);
            int holder = up >= 0 ? cell >> (up * own.tdim()) : descendant(mesh, own, cell, x);
            visitor.visit(node, holder, up == 0 ? lambda : mesh.barycentric(holder, x));
          });
      return;
    }
    double[][] points = new double[space.numNodes()][];
    inOwnMesh(space, inset, (node, cell, lambda) -> points[node] = own.point(cell, lambda));
    PointLocator locator = mesh.locator();
    List<Location> places =
        search == Search.NEAREST
            ? Arrays.stream(points).map(locator::nearest).toList()
            : locator.locateAll(List.of(points), node -> "Node " + node);
    inOwnMesh(
        space,
        inset,
        (node, cell, lambda) -> {
          Location place = places.get(node);
          int holder =
              search != Search.ANY
                      && Arrays.stream(place.barycentric()).anyMatch(l -> l < 1e3 * SIDE)
                  ? locator.nearest(own.point(cell, inset(lambda, SIDE))).cell()
                  : place.cell();
          visitor.visit(
              node,
              holder,
              holder == place.cell()
                  ? place.barycentric()
                  : mesh.barycentric(holder, mesh.point(place.cell(), place.barycentric())));
        });
  }

  private static void inOwnMesh(FunctionSpace space, double inset, Visitor visitor) {
    boolean[] done = new boolean[space.numNodes()];
    for (int cell = 0; cell < space.mesh().numCells(); cell++) {
      for (int i = 0; i < space.element().size(); i++) {
        int node = space.node(cell, i);
        if (!done[node]) {
          done[node] = true;
          visitor.visit(node, cell, inset(space.element().node(i), inset));
        }
      }
    }
  }

  /** The cell of the fine mesh, inside the coarse cell, in which x lies deepest. */
  private static int descendant(Mesh fine, Mesh coarse, int cell, double[] x) {
    if (fine == coarse) {
      return cell;
    }
    int first = descendant(fine.parent().orElseThrow(), coarse, cell, x) << fine.tdim();
    int best = first;
    double deepest = Double.NEGATIVE_INFINITY;
    for (int child = first; child < first + (1 << fine.tdim()); child++) {
      double depth = Arrays.stream(fine.barycentric(child, x)).min().orElseThrow();
      if (depth > deepest) {
        deepest = depth;
        best = child;
      }
    }
    return best;
  }
}
