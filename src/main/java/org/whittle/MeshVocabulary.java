package org.whittle;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.whittle.io.MeshFiles;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.mesh.Nearness;
import org.whittle.mesh.PointPredicate;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * The words of {@link Whittle} for meshes, their parts, and spaces on them.
 *
 * @hidden
 */
public abstract class MeshVocabulary {
  MeshVocabulary() {}

  public static Mesh unitIntervalMesh(int n) {
    return intervalMesh(n, 0, 1);
  }

  public static Mesh unitSquareMesh(int nx, int ny) {
    return rectangleMesh(0, 0, 1, 1, nx, ny);
  }

  public static Mesh unitCubeMesh(int nx, int ny, int nz) {
    return boxMesh(0, 0, 0, 1, 1, 1, nx, ny, nz);
  }

  public static Mesh intervalMesh(int n, double a, double b) {
    return Grids.box(new double[] {a}, new double[] {b}, n);
  }

  public static Mesh rectangleMesh(double x0, double y0, double x1, double y1, int nx, int ny) {
    return Grids.box(new double[] {x0, y0}, new double[] {x1, y1}, nx, ny);
  }

  public static Mesh boxMesh(
      double x0, double y0, double z0, double x1, double y1, double z1, int nx, int ny, int nz) {
    return Grids.box(new double[] {x0, y0, z0}, new double[] {x1, y1, z1}, nx, ny, nz);
  }

  /**
   * Reads a mesh file as straight simplices, or {@code exact:FILE} with its cells as they are; or
   * builds {@code interval:N}, {@code square:N}, {@code cube:N}, {@code quads:N} or {@code
   * hexes:N}.
   */
  public static Mesh readMesh(String file) {
    return MeshSource.open(file);
  }

  /** Reads a mesh with DOLFIN marker files, which become its tags. */
  public static Mesh readMesh(String file, String markers, String... moreMarkers) {
    return MeshFiles.read(
        Path.of(file),
        Stream.concat(Stream.of(markers), Stream.of(moreMarkers))
            .map(Path::of)
            .toArray(Path[]::new));
  }

  public static Mesh refine(Mesh mesh) {
    return mesh.refine();
  }

  /** Halves the marked cells, and as many others as keep the mesh conforming. */
  public static Mesh refine(Mesh mesh, IntPredicate marked) {
    return mesh.refine(marked);
  }

  public static Region onBoundary() {
    return Region.all();
  }

  /** The boundary facets whose vertices and midpoint all pass the test. */
  public static Region onBoundary(PointPredicate where) {
    return Region.where(where);
  }

  /** The facets with this tag. */
  public static Region onBoundary(int tag) {
    return Region.tagged(tag);
  }

  /** The facets with this tag. */
  public static Region onBoundary(String tag) {
    return Region.tagged(tag);
  }

  /**
   * Whether two coordinates agree up to rounding. In a region's predicate that follows the mesh's
   * scale; elsewhere it is 1e-12 of the larger one, or of 1.
   */
  public static boolean near(double a, double b) {
    return Nearness.near(a, b);
  }

  /**
   * The family is {@code "P"}, {@code "DG"}, {@code "KMV"}, {@code "RT"}, {@code "BDM"}, {@code
   * "N1curl"}, {@code "CR"}, {@code "R"}, or a plug-in's.
   */
  public static FunctionSpace functionSpace(Mesh mesh, String family, int degree) {
    return FunctionSpace.of(mesh, family, degree);
  }

  /** Vectors with one component for each coordinate. */
  public static FunctionSpace vectorFunctionSpace(Mesh mesh, String family, int degree) {
    return vectorFunctionSpace(mesh, family, degree, mesh.gdim());
  }

  public static FunctionSpace vectorFunctionSpace(
      Mesh mesh, String family, int degree, int components) {
    return FunctionSpace.of(mesh, family, degree).vector(components);
  }

  public static FunctionSpace mixedSpace(FunctionSpace... parts) {
    return FunctionSpace.mixed(List.of(parts));
  }

  /** The space with the two sides at the ends of an axis joined. Repeat it for more axes. */
  public static FunctionSpace periodic(FunctionSpace space, int axis) {
    return space.periodic(axis);
  }
}
