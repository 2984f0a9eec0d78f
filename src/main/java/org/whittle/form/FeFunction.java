package org.whittle.form;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import no.uib.cipr.matrix.DenseVector;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.linalg.Block;
import org.whittle.linalg.Lapack;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * An immutable function of a {@link FunctionSpace}, given by its value at each degree of freedom.
 */
public final class FeFunction extends Expr {
  private static final long serialVersionUID = 1;

  private final FunctionSpace space;
  private final double[] values;

  /** Empty unless the space is mixed. The components are then these functions' own. */
  private final List<FeFunction> parts;

  private FeFunction(FunctionSpace space, double[] values) {
    this(space, values, partsOf(space, values));
  }

  private FeFunction(FunctionSpace space, double[] values, List<FeFunction> parts) {
    super(
        space.shape(),
        space.isMixed()
            ? parts.stream().flatMap(part -> part.components().stream()).toList()
            : components(space.shape(), c -> new Scalar.Coefficient(space, values, c, List.of())),
        Signature.on(space.mesh()));
    this.space = space;
    this.values = values;
    this.parts = parts;
  }

  private static List<FeFunction> partsOf(FunctionSpace space, double[] values) {
    List<FeFunction> parts = new ArrayList<>();
    for (int k = 0, first = 0; space.isMixed() && k < space.parts().size(); k++) {
      FunctionSpace part = space.parts().get(k);
      parts.add(new FeFunction(part, Arrays.copyOfRange(values, first, first + part.dim())));
      first += part.dim();
    }
    return List.copyOf(parts);
  }

  /** The function with a copy of these values. */
  public static FeFunction of(FunctionSpace space, double[] values) {
    if (values.length != space.dim()) {
      throw InvalidInputException.of(
          "%s values do not fit the %s degrees of freedom of %s.",
          values.length, space.dim(), space);
    }
    return new FeFunction(space, values.clone());
  }

  /** One function for each column. */
  public static List<FeFunction> ofColumns(FunctionSpace space, Block columns) {
    if (columns.rows() != space.dim()) {
      throw InvalidInputException.of(
          "%s rows do not fit the %s degrees of freedom of %s.",
          columns.rows(), space.dim(), space);
    }
    return columns.toColumns().stream().map(values -> new FeFunction(space, values)).toList();
  }

  /**
   * The function that is constant on each tag's cells. Keys are tags' numbers or names, and must
   * cover the mesh.
   */
  public static FeFunction byCellTag(Mesh mesh, Map<?, ? extends Number> valueOfTag) {
    double[] values = new double[mesh.numCells()];
    Arrays.fill(values, Double.NaN);
    valueOfTag.forEach(
        (tag, number) -> {
          double value = Numbers.requireFinite("The value for tag " + tag, number.doubleValue());
          Region region =
              tag instanceof Integer id ? Region.tagged(id) : Region.tagged(tag.toString());
          for (int cell : region.cells(mesh)) {
            if (!Double.isNaN(values[cell]) && values[cell] != value) {
              throw InvalidInputException.of(
                  "Cell %s has tag %s and another that is given a different value. Use tags that do not overlap.",
                  cell, tag);
            }
            values[cell] = value;
          }
        });
    long missing = Arrays.stream(values).filter(Double::isNaN).count();
    if (missing > 0) {
      throw InvalidInputException.of(
          "The tags %s leave %s cells without a value. The cell tags are %s.",
          valueOfTag.keySet(),
          missing,
          mesh.tags().stream().filter(tag -> tag.dim() == mesh.tdim()).toList());
    }
    return new FeFunction(FunctionSpace.of(mesh, "DG", 0), values);
  }

  public FunctionSpace space() {
    return space;
  }

  /** The functions of a mixed space's parts; this one alone, if its space is not mixed. */
  public List<FeFunction> parts() {
    return space.isMixed() ? parts : List.of(this);
  }

  /**
   * The same function in {@link FunctionSpace#nodal}, where the degrees of freedom are its values.
   */
  public FeFunction nodal() {
    FunctionSpace nodal = space.nodal();
    if (nodal == space) {
      return this;
    }
    double[] atNodes = new double[nodal.dim()];
    if (space.isMixed()) {
      return new FeFunction(
          nodal,
          parts.stream().flatMapToDouble(part -> Arrays.stream(part.nodal().values)).toArray());
    }
    for (int cell = 0; cell < space.mesh().numCells(); cell++) {
      for (int i = 0, n = nodal.components(); i < nodal.element().size(); i++) {
        System.arraycopy(
            inCell(cell, nodal.element().node(i)), 0, atNodes, nodal.node(cell, i) * n, n);
      }
    }
    return new FeFunction(nodal, atNodes);
  }

  /** A copy of the values, in the order of {@code space().dofCoordinates()}. */
  public double[] values() {
    return values.clone();
  }

  public double value(int dof) {
    return values[dof];
  }

  /** A copy of the values as an MTJ vector. */
  public DenseVector vector() {
    Lapack.prepare();
    return new DenseVector(values);
  }

  /** The value of a scalar function at a point of the mesh. */
  public double at(double... x) {
    if (!shape().isEmpty()) {
      throw new InvalidInputException(
          "This function is " + describeShape() + ": use vectorAt for its value.");
    }
    return vectorAt(x)[0];
  }

  /** All components at a point of the mesh. */
  public double[] vectorAt(double... x) {
    PointLocator.Location place = space.mesh().locator().locate(x);
    return inCell(place.cell(), place.barycentric());
  }

  /** All components at a point of a cell. */
  public double[] inCell(int cell, double[] barycentric) {
    double[] sum = new double[space.valueSize()];
    space.basisAt(cell, barycentric, (dof, c, basis) -> sum[c] += basis * values[dof]);
    return sum;
  }

  /**
   * The values at the mesh's vertices in order, components interleaved. Where the function jumps,
   * the mean over the cells that meet.
   */
  public double[] vertexValues() {
    Mesh mesh = space.mesh();
    int components = space.valueSize();
    double[] means = new double[mesh.numVertices() * components];
    int[] counts = new int[mesh.numVertices()];
    for (int i = 0; i < mesh.cellType().numVertices(); i++) {
      double[] corner = mesh.cellType().vertex(i);
      double[] basis =
          space.isMixed() || !space.element().isNodal() ? null : space.element().values(corner);
      for (int cell = 0; cell < mesh.numCells(); cell++) {
        int vertex = mesh.vertex(cell, i);
        double[] value = basis == null ? inCell(cell, corner) : combine(cell, basis);
        counts[vertex]++;
        for (int c = 0; c < components; c++) {
          means[vertex * components + c] +=
              (value[c] - means[vertex * components + c]) / counts[vertex];
        }
      }
    }
    return means;
  }

  /** The function whose value at each degree of freedom is f of this one's. */
  public FeFunction map(DoubleUnaryOperator f) {
    double[] mapped = new double[values.length];
    for (int dof = 0; dof < mapped.length; dof++) {
      mapped[dof] = f.applyAsDouble(values[dof]);
    }
    return new FeFunction(space, mapped);
  }

  @Override
  public String toString() {
    DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
    return "a function of %s, with %s degrees of freedom from %s to %s"
        .formatted(
            space,
            values.length,
            Numbers.format(range.getMin(), 4),
            Numbers.format(range.getMax(), 4));
  }

  private double[] combine(int cell, double[] basis) {
    double[] sum = new double[space.components()];
    for (int j = 0; j < basis.length; j++) {
      for (int c = 0; c < sum.length; c++) {
        sum[c] += basis[j] * values[space.node(cell, j) * sum.length + c];
      }
    }
    return sum;
  }
}
