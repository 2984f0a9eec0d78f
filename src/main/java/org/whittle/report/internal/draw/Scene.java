package org.whittle.report.internal.draw;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.element.CellType;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.report.internal.draw.Raster.Corner;

/**
 * Puts a mesh into a raster. Of a solid it shows the boundary, with the octant that faces the
 * viewer cut away along three planes through a central point. Each cell is drawn as straight
 * simplices, which are small if its map is not affine.
 */
public final class Scene {
  private static final double TUBE_RADIUS = 3.0 * Canvas.SCALE;

  /** The size in pixels below which a piece of a cell looks straight. */
  private static final double FLAT = 8.0 * Canvas.SCALE;

  private static final int MAX_PIECES = 400_000;

  private final Mesh mesh;
  private final CellType type;
  private final View view;
  private final Raster raster;
  private final double[] centre;
  private final int halvings;

  /** The simplices of an entity of the reference cell: its points, and each piece's indices. */
  private final class Pieces {
    final double[][] points;
    final int[][] simplices;

    /** The cell's vertex at each point, or -1. */
    final int[] vertices;

    Pieces(int dim, int[] entity) {
      Mesh cut = reference(type.entityType(dim));
      for (int k = 0; k < halvings; k++) {
        cut = cut.refine();
      }
      points = new double[cut.numVertices()][];
      vertices = new int[points.length];
      for (int p = 0; p < points.length; p++) {
        points[p] = type.fromEntity(entity, CellType.point(cut.point(p)));
        double[] weights = type.vertexWeights(points[p]);
        vertices[p] =
            IntStream.range(0, weights.length).filter(i -> weights[i] == 1).findAny().orElse(-1);
      }
      simplices = new int[cut.numCells()][dim + 1];
      for (int k = 0; k < simplices.length * (dim + 1); k++) {
        simplices[k / (dim + 1)][k % (dim + 1)] = cut.vertex(k / (dim + 1), k % (dim + 1));
      }
    }

    Corner[] in(int cell) {
      Corner[] corners = new Corner[points.length];
      for (int p = 0; p < points.length; p++) {
        double[] x =
            vertices[p] < 0
                ? mesh.point(cell, points[p])
                : mesh.point(mesh.vertex(cell, vertices[p]));
        corners[p] = new Corner(view.project(x), points[p], x);
      }
      return corners;
    }
  }

  private Scene(Mesh mesh, View view) {
    this.mesh = mesh;
    this.view = view;
    type = mesh.cellType();
    raster = new Raster(view, type);
    centre = mesh.tdim() == 3 ? centreOf(mesh) : new double[0];
    halvings = halvings(mesh, view);
  }

  /** How often to halve the cells. It is the same for all, so that no cracks open between them. */
  static int halvings(Mesh mesh, View view) {
    int count = 0;
    while (!mesh.isAffine()
        && view.pixels(mesh.hmax()) > FLAT * (1 << count)
        && ((long) mesh.numCells() << (mesh.tdim() * (count + 1))) <= MAX_PIECES) {
      count++;
    }
    return count;
  }

  private static Mesh reference(CellType shape) {
    int d = shape.dim();
    if (!shape.isSimplex()) {
      return Grids.tensor(Collections.nCopies(d, new double[] {0, 1}).toArray(double[][]::new));
    }
    double[] coordinates = new double[(d + 1) * d];
    Arrays.setAll(coordinates, k -> shape.vertex(k / d)[k % d + 1]);
    return Mesh.builder(d, coordinates, d, IntStream.rangeClosed(0, d).toArray()).build();
  }

  public static Raster rasterise(Mesh mesh, View view) {
    Scene scene = new Scene(mesh, view);
    scene.addCells();
    if (mesh.tdim() == 3) {
      scene.addBoundary();
    }
    return scene.raster;
  }

  private void addCells() {
    int d = mesh.tdim();
    Pieces pieces = new Pieces(d, type.entities(d)[0]);
    int nodes = type.lagrange(mesh.mapDegree()).size();
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      if (d == 3 && !mayBeSliced(cell, nodes)) {
        continue;
      }
      Corner[] at = pieces.in(cell);
      for (int[] s : pieces.simplices) {
        switch (d) {
          case 1 -> raster.tube(cell, at[s[0]], at[s[1]], TUBE_RADIUS);
          case 2 -> raster.triangle(cell, at[s[0]], at[s[1]], at[s[2]], mesh.gdim() == 3, null);
          default -> {
            for (int axis = 0; axis < 3; axis++) {
              addSlice(cell, axis, new Corner[] {at[s[0]], at[s[1]], at[s[2]], at[s[3]]});
            }
          }
        }
      }
    }
  }

  /** Whether a plane meets the box of a cell's nodes, widened if the cell can bulge beyond them. */
  private boolean mayBeSliced(int cell, int nodes) {
    boolean met = false;
    for (int axis = 0; axis < 3; axis++) {
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int j = 0; j < nodes; j++) {
        low = Math.min(low, height(mesh.mapCoordinate(cell, j, axis), axis));
        high = Math.max(high, height(mesh.mapCoordinate(cell, j, axis), axis));
      }
      double bulge = mesh.mapDegree() == 1 ? 0 : (high - low) / 4;
      if (high + bulge < 0) {
        return false;
      }
      met |= low - bulge < 0;
    }
    return met;
  }

  private void addBoundary() {
    Facets boundary = mesh.boundary();
    List<Pieces> sides = Arrays.stream(type.entities(2)).map(face -> new Pieces(2, face)).toList();
    for (int f = 0; f < boundary.count(); f++) {
      Pieces pieces = sides.get(boundary.local(f));
      Corner[] at = pieces.in(boundary.cell(f));
      for (int[] s : pieces.simplices) {
        addPart(boundary.cell(f), at[s[0]], at[s[1]], at[s[2]], -1);
      }
    }
  }

  /**
   * A plane meets a tetrahedron in a triangle, or in a quadrilateral whose corners come as a strip.
   */
  private void addSlice(int cell, int axis, Corner[] corners) {
    List<Corner> strip = new ArrayList<>();
    for (Corner from : corners) {
      double a = height(from.x()[axis], axis);
      for (Corner to : corners) {
        double b = height(to.x()[axis], axis);
        if (a >= 0 && b < 0) {
          double[] x = between(from.x(), to.x(), a / (a - b));
          strip.add(
              new Corner(view.project(x), between(from.lambda(), to.lambda(), a / (a - b)), x));
        }
      }
    }
    for (int k = 2; k < strip.size(); k++) {
      addPart(cell, strip.get(k - 2), strip.get(k - 1), strip.get(k), axis);
    }
  }

  private static double[] between(double[] from, double[] to, double share) {
    double[] point = new double[from.length];
    Arrays.setAll(point, k -> from[k] + share * (to[k] - from[k]));
    return point;
  }

  /** Of a slice along an axis, adds what is in the octant; of the boundary (-1), what is not. */
  private void addPart(int cell, Corner a, Corner b, Corner c, int sliced) {
    raster.triangle(
        cell,
        a,
        b,
        c,
        true,
        (s, t) -> {
          boolean inOctant = true;
          for (int axis = 0; axis < 3; axis++) {
            double x = (1 - s - t) * a.x()[axis] + s * b.x()[axis] + t * c.x()[axis];
            inOctant &= axis == sliced || height(x, axis) >= 0;
          }
          return inOctant == (sliced >= 0);
        });
  }

  /** How far a coordinate is on the viewer's side of a plane. Cells agree on what lies in it. */
  private double height(double x, int axis) {
    double gap = x - centre[axis];
    return Math.abs(gap) < 1e-9 * view.side(axis) ? 0 : view.facing(axis) * gap;
  }

  /**
   * The middle of the bounding box if the solid holds it, and otherwise that of the nearest cell.
   */
  private static double[] centreOf(Mesh mesh) {
    double[] middle = between(mesh.lowerCorner(), mesh.upperCorner(), 0.5);
    int corners = mesh.cellType().numVertices();
    int nearest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      double distance = 0;
      boolean boxed = true;
      for (int axis = 0; axis < 3; axis++) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        double sum = 0;
        for (int i = 0; i < corners; i++) {
          double x = mesh.coordinate(mesh.vertex(cell, i), axis) - middle[axis];
          low = Math.min(low, x);
          high = Math.max(high, x);
          sum += x;
        }
        boxed &= low <= 0 && 0 <= high;
        distance += sum * sum;
      }
      if (boxed && mesh.cellType().depth(mesh.barycentric(cell, middle)) > -1e-9) {
        return middle;
      }
      if (distance < least) {
        least = distance;
        nearest = cell;
      }
    }
    return mesh.cellMidpoint(nearest);
  }
}
