package org.whittle.space;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.whittle.element.FiniteElement;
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

  /**
   * Takes one sample point of a vector element: the weights, as [i][axis], of the value there in
   * each dofs[i].
   */
  public interface MomentVisitor {
    void visit(int[] dofs, double[][] weights, int cell, double[] barycentric);
  }

  /**
   * Visits each node of a nodal element once.
   *
   * @param inset how far to move the nodes into their cells first
   */
  public static void visit(
      FunctionSpace space, Mesh mesh, double inset, Search search, Visitor visitor) {
    FiniteElement element = space.element();
    int[] owners = owners(space);
    find(
        space.mesh(),
        owners.length,
        node -> owners[node] / element.size(),
        node -> element.cellType().inset(element.node(owners[node] % element.size()), inset),
        mesh,
        search,
        visitor);
  }

  /** Visits the sample points of each moment of a vector element once. */
  public static void visitMoments(
      FunctionSpace space, Mesh mesh, Search search, MomentVisitor visitor) {
    FiniteElement element = space.element();
    List<double[]> points = element.samplePoints();
    int[] owners = owners(space);
    int d = element.dim();
    int n = points.size();
    int[][] sampling = new int[n][];
    Arrays.setAll(
        sampling,
        q ->
            IntStream.range(0, element.size())
                .filter(
                    i ->
                        Arrays.stream(element.momentWeights(i), q * d, (q + 1) * d)
                            .anyMatch(w -> w != 0))
                .toArray());
    find(
        space.mesh(),
        Math.multiplyExact(space.mesh().numCells(), n),
        k -> k / n,
        k -> points.get(k % n),
        mesh,
        search,
        (k, holder, place) -> {
          int cell = k / n;
          int[] owned =
              Arrays.stream(sampling[k % n])
                  .filter(i -> owners[space.node(cell, i)] == cell * element.size() + i)
                  .toArray();
          if (owned.length > 0) {
            RealMatrix backward =
                new Array2DRowRealMatrix(Piola.backward(space, cell, points.get(k % n)), false);
            visitor.visit(
                Arrays.stream(owned).map(i -> space.node(cell, i)).toArray(),
                Arrays.stream(owned)
                    .mapToObj(
                        i ->
                            backward.preMultiply(
                                Arrays.copyOfRange(
                                    element.momentWeights(i), k % n * d, (k % n + 1) * d)))
                    .toArray(double[][]::new),
                holder,
                place);
          }
        });
  }

  /** Each node's first occurrence, as cell * nodes per cell + local node. */
  private static int[] owners(FunctionSpace space) {
    int size = space.element().size();
    int[] owners = new int[space.numNodes()];
    for (int k = space.mesh().numCells() * size - 1; k >= 0; k--) {
      owners[space.node(k / size, k % size)] = k;
    }
    return owners;
  }

  /** Finds points of one mesh's cells in another mesh. */
  private static void find(
      Mesh own,
      int count,
      IntUnaryOperator cellOf,
      IntFunction<double[]> pointOf,
      Mesh mesh,
      Search search,
      Visitor visitor) {
    IntFunction<double[]> position = k -> own.point(cellOf.applyAsInt(k), pointOf.apply(k));
    int up = own.levelsBelow(mesh);
    if (up >= 0 || mesh.levelsBelow(own) >= 0) {
      // In one family tree, a cell's index tells its ancestors and descendants.
      for (int k = 0; k < count; k++) {
        int cell = cellOf.applyAsInt(k);
        double[] x = position.apply(k);
        int holder = up >= 0 ? own.ancestor(cell, mesh) : descendant(mesh, own, cell, x);
        visitor.visit(k, holder, up == 0 ? pointOf.apply(k) : mesh.barycentric(holder, x));
      }
      return;
    }
    List<double[]> points = IntStream.range(0, count).mapToObj(position).toList();
    PointLocator locator = mesh.locator();
    List<Location> places =
        search == Search.NEAREST
            ? points.stream().map(locator::nearest).toList()
            : locator.locateAll(points, k -> "Node " + k);
    for (int k = 0; k < count; k++) {
      Location place = places.get(k);
      int holder =
          search != Search.ANY && mesh.cellType().depth(place.barycentric()) < 1e3 * SIDE
              ? locator
                  .nearest(
                      own.point(cellOf.applyAsInt(k), own.cellType().inset(pointOf.apply(k), SIDE)))
                  .cell()
              : place.cell();
      visitor.visit(
          k,
          holder,
          holder == place.cell()
              ? place.barycentric()
              : mesh.barycentric(holder, mesh.point(place.cell(), place.barycentric())));
    }
  }

  /** The cell of the fine mesh, inside the coarse cell, in which x lies deepest. */
  private static int descendant(Mesh fine, Mesh coarse, int cell, double[] x) {
    if (fine == coarse) {
      return cell;
    }
    int parent = descendant(fine.parent().orElseThrow(), coarse, cell, x);
    int first = fine.firstChild(parent);
    int end = fine.firstChild(parent + 1);
    int best = first;
    double deepest = Double.NEGATIVE_INFINITY;
    for (int child = first; end > first + 1 && child < end; child++) {
      double depth = fine.cellType().depth(fine.barycentric(child, x));
      if (depth > deepest) {
        deepest = depth;
        best = child;
      }
    }
    return best;
  }
}
