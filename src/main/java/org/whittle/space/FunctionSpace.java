package org.whittle.space;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.element.ElementFamily;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;

/**
 * Scalar or vector functions on a mesh, built from one element. Degree of freedom {@code node *
 * components() + c} is component c at that node. At degree 1, node i is the mesh's vertex i. Asking
 * twice for one space gives the same object.
 */
public final class FunctionSpace implements Serializable {
  private static final long serialVersionUID = 1;

  private final Mesh mesh;
  private final String family;
  private final FiniteElement element;
  private final List<Integer> shape;
  private final transient int components;
  private final transient NodeNumbering numbering;
  private final transient Memo memo = new Memo();

  private FunctionSpace(Mesh mesh, String family, FiniteElement element, List<Integer> shape) {
    this.mesh = mesh;
    this.family = family;
    this.element = element;
    this.shape = shape;
    this.components = shape.isEmpty() ? 1 : shape.get(0);
    this.numbering = mesh.memo().get(element, () -> new NodeNumbering(mesh, element));
  }

  public static FunctionSpace of(Mesh mesh, String family, int degree) {
    return shared(mesh, family, ElementFamily.named(family).create(mesh.tdim(), degree), List.of());
  }

  /** The space of vectors whose components lie in this space's element. */
  public FunctionSpace vector(int count) {
    if (count < 1 || (long) count * numNodes() > Integer.MAX_VALUE) {
      throw new InvalidInputException(
          "A vector space cannot have " + count + " components on " + mesh + ".");
    }
    return shared(mesh, family, element, List.of(count));
  }

  /** The space of one component. */
  public FunctionSpace scalar() {
    return shared(mesh, family, element, List.of());
  }

  /** The same kind of space on another mesh of this dimension. */
  public FunctionSpace on(Mesh other) {
    if (other.tdim() != mesh.tdim()) {
      throw new InvalidInputException("The element of " + this + " does not fit " + other + ".");
    }
    return shared(other, family, element, shape);
  }

  /** One component of a vector space, for a Dirichlet condition on it alone. */
  public Subspace sub(int component) {
    return new Subspace(this, component);
  }

  private static FunctionSpace shared(
      Mesh mesh, String family, FiniteElement element, List<Integer> shape) {
    return mesh.memo()
        .get(List.of(element, shape), () -> new FunctionSpace(mesh, family, element, shape));
  }

  public Mesh mesh() {
    return mesh;
  }

  public String family() {
    return family;
  }

  public int degree() {
    return element.degree();
  }

  public FiniteElement element() {
    return element;
  }

  /** Empty for scalars; the number of components for vectors. */
  public List<Integer> shape() {
    return shape;
  }

  public int components() {
    return components;
  }

  /** The number of degrees of freedom. */
  public int dim() {
    return numNodes() * components;
  }

  public int numNodes() {
    return numbering.count();
  }

  /** The global index of one of the element's nodes in a cell. */
  public int node(int cell, int local) {
    return numbering.node(cell, local);
  }

  /**
   * The nodes of the cell at each position, one cell after another. Not a copy.
   *
   * @hidden
   */
  public int[] nodesIn(CellOrder order) {
    return numbering.nodesIn(order);
  }

  /** The position of each degree of freedom, as [dof][axis]. */
  public double[][] dofCoordinates() {
    double[][] axes = coordinatesByAxis();
    double[][] points = new double[dim()][axes.length];
    for (int dof = 0; dof < points.length; dof++) {
      for (int axis = 0; axis < axes.length; axis++) {
        points[dof][axis] = axes[axis][dof];
      }
    }
    return points;
  }

  /** The pattern of matrices with this test space and the given trial space. */
  public SparsityPattern pattern(FunctionSpace trial) {
    if (trial.mesh != mesh) {
      throw new InvalidInputException(
          "A matrix cannot join " + this + " with " + trial + ": the meshes differ.");
    }
    return memo.get(trial, () -> Patterns.couple(this, trial).withCoordinates(coordinatesByAxis()));
  }

  /**
   * The matrix that takes a function's coefficients to its values at points, components
   * interleaved.
   */
  public SparseMatrix evaluationAt(List<double[]> points) {
    return Interpolations.atPlaces(this, mesh.locator().locateAll(points, i -> "Index " + i));
  }

  /**
   * The matrix that interpolates functions of the source space at this space's nodes, all of which
   * must lie in the source's mesh.
   */
  public SparseMatrix interpolationFrom(FunctionSpace source) {
    if (!source.shape.equals(shape) || source.mesh.gdim() != mesh.gdim()) {
      throw InvalidInputException.of(
          "A function of %s cannot be interpolated into %s: the shapes differ.", source, this);
    }
    // A finer space already keeps its ancestors alive, so it may keep the matrix too.
    if (mesh.levelsBelow(source.mesh) >= 0) {
      return memo.get(List.of("from", source), () -> Interpolations.between(source, this));
    }
    if (source.mesh.levelsBelow(mesh) >= 0) {
      return source.memo.get(List.of("to", this), () -> Interpolations.between(source, this));
    }
    return Interpolations.between(source, this);
  }

  /** The transposed prolongation, which takes a load on this space to one on a space inside it. */
  public SparseMatrix restrictionTo(FunctionSpace inner) {
    return memo.get(List.of("restriction", inner), () -> interpolationFrom(inner).transpose());
  }

  /**
   * A space that holds this one, and all its like on coarser meshes: this space itself if its
   * element is a Lagrange one, and otherwise the discontinuous polynomials that hold its bubbles or
   * jumps.
   */
  public FunctionSpace envelope() {
    return memo.get(
        "envelope",
        () -> {
          int degree = element.embeddedDegree();
          long onFacet =
              IntStream.range(0, element.size())
                  .filter(i -> Math.abs(element.node(i)[0]) < 1e-12)
                  .count();
          if (element.size() == Polynomials.count(element.dim(), degree)
              && (!element.isContinuous()
                  || onFacet == Polynomials.count(element.dim() - 1, degree))) {
            return this;
          }
          FunctionSpace broken = of(mesh, "DG", degree);
          return shape.isEmpty() ? broken : broken.vector(components);
        });
  }

  /** Where higher layers keep what they derive from this space. */
  public Memo memo() {
    return memo;
  }

  @Override
  public String toString() {
    return family
        + (family.matches(".*[0-9]") ? " of degree " : "")
        + degree()
        + (shape.isEmpty() ? "" : " with " + components + " components")
        + " on "
        + mesh;
  }

  private double[][] coordinatesByAxis() {
    double[][] axes = new double[mesh.gdim()][dim()];
    boolean[] done = new boolean[numNodes()];
    double[][] nodes =
        IntStream.range(0, element.size()).mapToObj(element::node).toArray(double[][]::new);
    for (int cell = 0; cell < mesh.numCells(); cell++) {
      for (int i = 0; i < nodes.length; i++) {
        int node = node(cell, i);
        if (!done[node]) {
          done[node] = true;
          double[] x = mesh.point(cell, nodes[i]);
          for (int axis = 0; axis < x.length; axis++) {
            Arrays.fill(axes[axis], node * components, (node + 1) * components, x[axis]);
          }
        }
      }
    }
    return axes;
  }

  private Object readResolve() {
    return shared(mesh, family, element, shape);
  }
}
