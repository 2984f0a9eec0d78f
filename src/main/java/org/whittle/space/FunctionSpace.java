package org.whittle.space;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.element.ElementFamily;
import org.whittle.element.FiniteElement;
import org.whittle.element.Mapping;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;

/**
 * Functions on a mesh, built from one element, or the product of several such spaces. With a nodal
 * element, degree of freedom {@code node * components() + c} is component c at that node, and at
 * degree 1 node i is the mesh's vertex i unless the space is periodic. A mixed space numbers its
 * parts one after another. Asking twice for one space gives the same object.
 */
public final class FunctionSpace implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * A space of one element inside a mixed one, with its first degree of freedom and its first
   * component there.
   */
  public record Leaf(FunctionSpace space, int firstDof, int firstComponent) {}

  /** Takes one component of one basis function. */
  @FunctionalInterface
  public interface BasisVisitor {
    void visit(int dof, int component, double value);
  }

  private final Mesh mesh;
  private final String family;
  private final @Nullable FiniteElement element;
  private final List<Integer> shape;
  private final List<Integer> periodicAxes;

  /** Empty unless the space is mixed. */
  private final List<FunctionSpace> parts;

  private final transient int components;
  private final transient int dim;
  private final transient @Nullable NodeNumbering numbering;
  private final transient List<Leaf> leaves = new ArrayList<>();
  private final transient Memo memo = new Memo();

  private FunctionSpace(
      Mesh mesh,
      String family,
      FiniteElement element,
      List<Integer> shape,
      List<Integer> periodicAxes) {
    this.mesh = mesh;
    this.family = family;
    this.element = element;
    this.shape = shape;
    this.periodicAxes = periodicAxes;
    parts = List.of();
    components = shape.isEmpty() || !element.isNodal() ? 1 : shape.get(0);
    numbering = NodeNumbering.of(mesh, element, periodicAxes);
    dim = numbering.count() * components;
    leaves.add(new Leaf(this, 0, 0));
  }

  private FunctionSpace(List<FunctionSpace> parts) {
    this.parts = parts;
    mesh = parts.get(0).mesh;
    family = "mixed";
    element = null;
    numbering = null;
    int dofs = 0;
    int size = 0;
    for (FunctionSpace part : parts) {
      for (Leaf leaf : part.leaves) {
        leaves.add(new Leaf(leaf.space, dofs + leaf.firstDof, size + leaf.firstComponent));
      }
      dofs = Math.addExact(dofs, part.dim);
      size += part.valueSize();
    }
    dim = dofs;
    components = size;
    shape = List.of(size);
    periodicAxes =
        parts.stream().flatMap(part -> part.periodicAxes.stream()).distinct().sorted().toList();
  }

  public static FunctionSpace of(Mesh mesh, String family, int degree) {
    FiniteElement element = ElementFamily.named(family).create(mesh.cellType(), degree);
    return shared(
        mesh, family, element, element.isNodal() ? List.of() : List.of(mesh.gdim()), List.of());
  }

  /**
   * The product of spaces on one mesh. Its functions are vectors that hold the parts' components in
   * turn.
   */
  public static FunctionSpace mixed(List<FunctionSpace> parts) {
    if (parts.isEmpty() || parts.stream().anyMatch(part -> part.mesh != parts.get(0).mesh)) {
      throw InvalidInputException.of(
          "A mixed space needs one or more parts, all on the same mesh, but got %s.", parts);
    }
    List<FunctionSpace> copy = List.copyOf(parts);
    return copy.get(0).mesh.memo().get(List.of("mixed", copy), () -> new FunctionSpace(copy));
  }

  /** The space of vectors whose components lie in this space's element. */
  public FunctionSpace vector(int count) {
    if (count < 1 || (long) count * numNodes() > Integer.MAX_VALUE) {
      throw new InvalidInputException(
          "A vector space cannot have " + count + " components on " + mesh + ".");
    }
    return shared(mesh, family, nodalElement(), List.of(count), periodicAxes);
  }

  /** The space of one component. */
  public FunctionSpace scalar() {
    return shared(mesh, family, nodalElement(), List.of(), periodicAxes);
  }

  private FiniteElement nodalElement() {
    if (!element().isNodal()) {
      throw InvalidInputException.of(
          "The functions of %s are vectors whose components have no space of their own. Use functionSpace for one such field, and mixedSpace for several.",
          this);
    }
    return element();
  }

  /** The same kind of space on another mesh of this dimension. */
  public FunctionSpace on(Mesh other) {
    if (other.tdim() != mesh.tdim()) {
      throw new InvalidInputException("The element of " + this + " does not fit " + other + ".");
    }
    if (isMixed()) {
      return eachPart(part -> part.on(other));
    }
    FiniteElement fitting =
        other.cellType() == mesh.cellType()
            ? element()
            : ElementFamily.named(family).create(other.cellType(), degree());
    return shared(
        other, family, fitting, fitting.isNodal() ? shape : List.of(other.gdim()), periodicAxes);
  }

  /**
   * The space in which the two sides of the mesh at the ends of an axis are joined. Their vertices
   * must lie opposite each other.
   */
  public FunctionSpace periodic(int axis) {
    if (leaves.stream().noneMatch(leaf -> leaf.space.element().isContinuous())) {
      throw InvalidInputException.of(
          "The cells of %s share no nodes, so it has none to join. Use a continuous family.", this);
    }
    return joined(axis);
  }

  private FunctionSpace joined(int axis) {
    return isMixed()
        ? eachPart(part -> part.joined(axis))
        : !element().isContinuous()
            ? this
            : shared(
                mesh,
                family,
                element(),
                shape,
                Stream.concat(periodicAxes.stream(), Stream.of(axis)).distinct().sorted().toList());
  }

  public List<Integer> periodicAxes() {
    return periodicAxes;
  }

  /** The boundary without the sides that are joined, if any is left. */
  public Optional<Region> boundary() {
    return Region.boundaryExcept(mesh, periodicAxes);
  }

  /**
   * A part of a mixed space or a component of a vector space, for a Dirichlet condition on it
   * alone.
   */
  public Subspace sub(int component) {
    return new Subspace(this, component);
  }

  private FunctionSpace eachPart(UnaryOperator<FunctionSpace> change) {
    return mixed(parts.stream().map(change).toList());
  }

  private static FunctionSpace shared(
      Mesh mesh, String family, FiniteElement element, List<Integer> shape, List<Integer> axes) {
    if (element.mapping() == Mapping.CONTRAVARIANT && mesh.tdim() < mesh.gdim()) {
      throw InvalidInputException.of(
          "The family %s needs cells that fill their space, but got %s. On a curve or surface, use a vector space of P or DG.",
          family, mesh);
    }
    return mesh.memo()
        .get(
            List.of(element, shape, axes),
            () -> new FunctionSpace(mesh, family, element, shape, axes));
  }

  public Mesh mesh() {
    return mesh;
  }

  public String family() {
    return family;
  }

  /** The element's degree, or the highest of the parts'. */
  public int degree() {
    return leaves.stream().mapToInt(leaf -> leaf.space.element().degree()).max().orElseThrow();
  }

  /** The highest {@link FiniteElement#embeddedDegree} in the space. */
  public int embeddedDegree() {
    return leaves.stream()
        .mapToInt(leaf -> leaf.space.element().embeddedDegree())
        .max()
        .orElseThrow();
  }

  /** The element of a space that is not mixed. */
  public FiniteElement element() {
    return single(element);
  }

  private <T> T single(@Nullable T value) {
    if (value == null) {
      throw InvalidInputException.of(
          "This needs a space of one element, but got %s. Take a part of it, as with split.", this);
    }
    return value;
  }

  public boolean isMixed() {
    return element == null;
  }

  /** The spaces of which this one is the product; itself alone, if it is not mixed. */
  public List<FunctionSpace> parts() {
    return isMixed() ? parts : List.of(this);
  }

  /** The spaces of one element that this one is made of, at any depth. */
  public List<Leaf> leaves() {
    return Collections.unmodifiableList(leaves);
  }

  /** Empty for scalars; the number of components for vectors. */
  public List<Integer> shape() {
    return shape;
  }

  /** The number of components of a function's value. */
  public int valueSize() {
    return shape.isEmpty() ? 1 : shape.get(0);
  }

  /**
   * The degrees of freedom at each node: {@link #valueSize} for a nodal element, and 1 for a vector
   * element.
   */
  public int components() {
    return components;
  }

  /** The number of degrees of freedom. */
  public int dim() {
    return dim;
  }

  public int numNodes() {
    return single(numbering).count();
  }

  /** The global index of one of the element's nodes in a cell. */
  public int node(int cell, int local) {
    return single(numbering).node(cell, local);
  }

  /** The nodes of the cell at each position, one cell after another. Not a copy. */
  public int[] nodesIn(CellOrder order) {
    return single(numbering).nodesIn(order);
  }

  /**
   * Visits the components of the basis functions that do not vanish on a cell, at a point of it.
   */
  public void basisAt(int cell, double[] barycentric, BasisVisitor visitor) {
    leaves.forEach(leaf -> Interpolations.basisAt(leaf, cell, barycentric, visitor));
  }

  /** The position of each degree of freedom, as [dof][axis]. */
  public double[][] dofCoordinates() {
    double[][] axes = NodeNumbering.coordinatesByAxis(this);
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
    return pattern(trial, false);
  }

  /** The same for forms with interior facets, which also couple neighbouring cells. */
  public SparsityPattern facetPattern(FunctionSpace trial) {
    return pattern(trial, true);
  }

  private SparsityPattern pattern(FunctionSpace trial, boolean facets) {
    if (trial.mesh != mesh) {
      throw new InvalidInputException(
          "A matrix cannot join " + this + " with " + trial + ": the meshes differ.");
    }
    return memo.get(
        List.of(trial, facets),
        () ->
            Patterns.couple(this, trial, facets)
                .withCoordinates(NodeNumbering.coordinatesByAxis(this)));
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
    if (!source.shape.equals(shape)
        || (isMixed() && !source.sizes().equals(sizes()))
        || source.mesh.gdim() != mesh.gdim()) {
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

  private List<Integer> sizes() {
    return leaves.stream().map(leaf -> leaf.space.valueSize()).toList();
  }

  /** The transposed prolongation, which takes a load on this space to one on a space inside it. */
  public SparseMatrix restrictionTo(FunctionSpace inner) {
    return memo.get(List.of("restriction", inner), () -> interpolationFrom(inner).transpose());
  }

  /**
   * A space that holds this one, and all its like on coarser meshes: this space itself for most
   * elements, and for those with bubbles or partial continuity the discontinuous polynomials.
   */
  public FunctionSpace envelope() {
    return memo.get(
        "envelope",
        () ->
            isMixed()
                ? eachPart(FunctionSpace::envelope)
                : Envelopes.isNested(element()) ? this : Envelopes.broken(this));
  }

  /**
   * A space of nodal elements, with no joined sides, that holds this one's functions. On curved
   * cells it holds a vector element's only to the elements' order.
   */
  public FunctionSpace nodal() {
    return isMixed()
        ? eachPart(FunctionSpace::nodal)
        : element().isNodal() && !element().isGlobal()
            ? shared(mesh, family, element(), shape, List.of())
            : Envelopes.broken(this);
  }

  /** Where higher layers keep what they derive from this space. */
  public Memo memo() {
    return memo;
  }

  @Override
  public String toString() {
    return name() + " on " + mesh;
  }

  private String name() {
    if (isMixed()) {
      return parts.stream().map(FunctionSpace::name).collect(Collectors.joining(" x ", "(", ")"));
    }
    String vector =
        shape.isEmpty() || !element().isNodal() ? "" : " with " + components + " components";
    String kind = (periodicAxes.isEmpty() ? "" : "periodic ") + family;
    return kind + (family.matches(".*[0-9].*") ? " of degree " : "") + degree() + vector;
  }

  private Object readResolve() {
    return isMixed() ? mixed(parts) : shared(mesh, family, element(), shape, periodicAxes);
  }
}
