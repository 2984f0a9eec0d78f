package org.whittle.form;

import java.util.Arrays;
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

  private FeFunction(FunctionSpace space, double[] values) {
    super(
        space.shape(),
        components(space.shape(), c -> new Scalar.Coefficient(space, values, c, List.of())),
        Signature.on(space.mesh()));
    this.space = space;
    this.values = values;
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
    return combine(cell, space.element().values(barycentric));
  }

  /**
   * The values at the mesh's vertices in order, components interleaved. Where the function jumps,
   * the mean over the cells that meet.
   */
  public double[] vertexValues() {
    Mesh mesh = space.mesh();
    int components = space.components();
    double[] means = new double[mesh.numVertices() * components];
    int[] counts = new int[mesh.numVertices()];
    for (int i = 0; i <= mesh.tdim(); i++) {
      double[] corner = new double[mesh.tdim() + 1];
      corner[i] = 1;
      double[] basis = space.element().values(corner);
      for (int cell = 0; cell < mesh.numCells(); cell++) {
        int vertex = mesh.vertex(cell, i);
        double[] value = combine(cell, basis);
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
    return "a function of " + space;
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
