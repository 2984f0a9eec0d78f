package org.whittle.field;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import no.uib.cipr.matrix.Matrix;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.internal.power.FractionalPlan;
import org.whittle.field.internal.power.Pencil;
import org.whittle.linalg.Block;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.SolverChoice;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.UnsuitableMatrixException;

/**
 * The map from a load b to (M^-1 K)^-beta M^-1 b, for symmetric positive definite stiffness and
 * mass matrices from any source. Fixed degrees of freedom are held at zero. Set up once;
 * thread-safe.
 */
public final class FractionalOperator {
  /**
   * How the power is applied.
   *
   * @param solves the sparse solves for each load
   * @param rationalError the largest relative error in lambda^-beta on the spectrum
   * @param solver the id of the solver that was chosen, or {@code chebyshev}
   * @param iterated how many of the solves are Chebyshev iterations in the solver's place; the
   *     rational error includes theirs
   */
  public record Summary(int solves, double rationalError, String solver, int iterated) {
    /** Whether one Chebyshev polynomial takes the place of all solves. */
    public boolean isPolynomial() {
      return solver.equals("chebyshev") && iterated == 0;
    }
  }

  private final int size;
  private final int[] free;
  private final double beta;
  private final SparseMatrix stiffness;
  private final SparseMatrix mass;
  private final FractionalPlan.Prepared prepared;
  private final int batchSize;
  private @Nullable Pencil pencil;
  private final Memo memo = new Memo();

  /** As {@link #of}, with what a caller may know: see {@link FractionalPlan}. */
  FractionalOperator(
      SparseMatrix wholeStiffness,
      SparseMatrix wholeMass,
      int[] fixed,
      double beta,
      FractionalOptions options,
      double lowest,
      double meshWidth) {
    this.beta = Numbers.requirePositive("beta", beta);
    size = wholeStiffness.rows();
    if (wholeStiffness.columns() != size
        || wholeMass.rows() != size
        || wholeMass.columns() != size) {
      throw InvalidInputException.of(
          "The stiffness is %s and the mass %s, but they must be square and of one size.",
          wholeStiffness, wholeMass);
    }
    free = complement(fixed, size);
    mass = fixed.length == 0 ? wholeMass : wholeMass.submatrix(free);
    SparseMatrix inner = fixed.length == 0 ? wholeStiffness : wholeStiffness.submatrix(free);
    stiffness = FractionalPlan.isDiagonal(mass) ? SolverChoice.trimmed(inner) : inner;
    if (free.length == 0) {
      prepared = new FractionalPlan.Prepared(loads -> loads, new Summary(0, 0, "none", 0), true);
    } else {
      try {
        requireSymmetric(stiffness);
        FractionalPlan plan = new FractionalPlan(stiffness, mass, beta, options, lowest, meshWidth);
        prepared = plan.prepare();
        pencil =
            new Pencil(
                stiffness, mass, size, free, plan.spectrum, plan.fractions, options.memory());
      } catch (UnsuitableMatrixException e) {
        throw explained(e);
      }
    }
    // A batch holds its loads and its results, beside the factors.
    long blocks = options.memory() / 4 / (16L * Noise.BLOCK * size);
    int fewest = 64L * Noise.BLOCK * size < Budget.WORK.bytes() ? 2 : 1;
    batchSize =
        Noise.BLOCK * (prepared.resident() ? 1 : (int) Math.max(fewest, Math.min(32, blocks)));
  }

  /** The operator for matrices assembled elsewhere, without boundary conditions applied to them. */
  public static FractionalOperator of(
      SparseMatrix stiffness,
      SparseMatrix mass,
      double beta,
      FractionalOptions options,
      int... fixed) {
    double[] diagonal = mass.diagonal();
    SparseMatrix weight = mass;
    if (options.isLumped()) {
      double[] ones = new double[mass.columns()];
      Arrays.fill(ones, 1);
      weight = SparseMatrix.diagonal(mass.times(ones));
    }
    double[] used = weight.diagonal();
    for (int i : complement(fixed, diagonal.length)) {
      if (!(used[i] > 1e-12 * diagonal[i] && diagonal[i] > 0)) {
        throw InvalidInputException.of(
            "Row %s of the mass matrix has the %s%s, but it must be positive.%s",
            i,
            options.isLumped() ? "sum " : "diagonal ",
            used[i],
            options.isLumped() ? " Lumping above degree 1 needs the KMV family." : "");
      }
    }
    if (stiffness.rows() != weight.rows()
        || stiffness.columns() != weight.columns()
        || FractionalPlan.isDiagonal(weight)) {
      return new FractionalOperator(
          stiffness.plus(0, SparseMatrix.diagonal(stiffness.diagonal())),
          weight,
          fixed,
          beta,
          options,
          0,
          0);
    }
    SparseMatrix common = stiffness.plus(0, weight);
    SparseMatrix aligned = new SparseMatrix(common.pattern()).plus(1, weight);
    if (!aligned.isSymmetric()) {
      throw new InvalidInputException(
          "The mass matrix is not symmetric. Pass both of its triangles, with no boundary condition applied.");
    }
    return new FractionalOperator(common, aligned, fixed, beta, options, 0, 0);
  }

  public static FractionalOperator of(
      Matrix stiffness, Matrix mass, double beta, FractionalOptions options, int... fixed) {
    return of(SparseMatrix.fromMtj(stiffness), SparseMatrix.fromMtj(mass), beta, options, fixed);
  }

  /** The number of degrees of freedom, fixed ones included. */
  public int size() {
    return size;
  }

  public double beta() {
    return beta;
  }

  public Summary summary() {
    return prepared.summary();
  }

  public double[] apply(double[] load) {
    if (load.length != size) {
      throw new InvalidInputException(
          "A load of " + load.length + " entries does not fit an operator of size " + size + ".");
    }
    return apply(List.of(Block.ofColumns(List.of(load)))).get(0).column(0);
  }

  /** Applies the operator to every column, into new blocks. */
  public List<Block> apply(List<Block> loads) {
    return expand(prepared.apply().apply(select(loads)));
  }

  /**
   * Solutions for white noise loads, drawn through a factor of the mass matrix, as [sample][dof].
   *
   * @param dim the cells' dimension, which decides whether beta is admissible
   */
  public double[][] samples(int dim, long seed, long first, int count) {
    requireAdmissible(beta, dim);
    Memory.require(32.0 * size * count, count + " samples at once");
    return draw(new Noise(seed, first, count)).stream()
        .flatMap(block -> block.toColumns().stream())
        .toArray(double[][]::new);
  }

  /**
   * Solutions for the loads M^(1/2) z. They are not coupled with any other mesh's.
   *
   * @hidden
   */
  public List<Block> draw(Noise noise) {
    List<Block> normals = noise.normals("nodal", free.length);
    UnaryOperator<Block> root = memo.get("root", this::massRoot);
    return expand(
        prepared.apply().apply(Parallel.map(normals.size(), b -> root.apply(normals.get(b)))));
  }

  /**
   * R M R times the columns, where R is this operator: the covariance of its solutions for white
   * noise.
   */
  Block covarianceTimes(Block columns) {
    Block half = prepared.apply().apply(select(List.of(columns))).get(0);
    return expand(prepared.apply().apply(List.of(mass.times(half)))).get(0);
  }

  /**
   * Empty if every degree of freedom is fixed.
   *
   * @hidden
   */
  public Optional<Pencil> pencil() {
    return Optional.ofNullable(pencil);
  }

  /**
   * @hidden
   */
  public int batchSize() {
    return batchSize;
  }

  /** Refuses an exponent for which white noise gives no function on cells of this dimension. */
  public static void requireAdmissible(double beta, int dim) {
    if (!(beta > dim / 4.0)) {
      throw InvalidInputException.of(
          "beta = %s (alpha = %s) is too rough for white noise in %sD: beta must exceed d/4 = %s. Try beta = %s.",
          beta,
          Numbers.format(2 * beta),
          dim,
          Numbers.format(dim / 4.0),
          Numbers.format(dim / 4.0 + 0.25));
    }
  }

  private UnaryOperator<Block> massRoot() {
    if (FractionalPlan.isDiagonal(mass)) {
      return SparseMatrix.diagonal(Arrays.stream(mass.diagonal()).map(Math::sqrt).toArray())::times;
    }
    Factorisation factor = Factorisation.of(mass);
    return normals -> mass.times(factor.solveUpper(normals));
  }

  private List<Block> select(List<Block> blocks) {
    for (Block block : blocks) {
      if (block.rows() != size) {
        throw new InvalidInputException(
            "A block of " + block.rows() + " rows does not fit an operator of size " + size + ".");
      }
    }
    return move(blocks, free.length);
  }

  private List<Block> expand(List<Block> blocks) {
    return move(blocks, size);
  }

  /** Copies the free rows out of whole blocks, or back into them. */
  private List<Block> move(List<Block> blocks, int rows) {
    return free.length == size
        ? blocks
        : Parallel.map(
            blocks.size(),
            b -> {
              Block from = blocks.get(b);
              Block to = new Block(rows, from.columns());
              int stride = from.stride();
              for (int i = 0; i < free.length; i++) {
                System.arraycopy(
                    from.data(),
                    (rows == size ? i : free[i]) * stride,
                    to.data(),
                    (rows == size ? free[i] : i) * stride,
                    stride);
              }
              return to;
            });
  }

  private static int[] complement(int[] fixed, int size) {
    BitSet free = new BitSet();
    free.set(0, size);
    for (int dof : fixed) {
      if (dof < 0 || dof >= size) {
        throw new InvalidInputException(
            "The fixed degree of freedom " + dof + " is not among 0 to " + (size - 1) + ".");
      }
      free.clear(dof);
    }
    return free.stream().toArray();
  }

  private static void requireSymmetric(SparseMatrix matrix) {
    if (!matrix.isSymmetric()) {
      throw new UnsuitableMatrixException(
          UnsuitableMatrixException.Reason.NOT_SYMMETRIC, "The stiffness matrix is not symmetric.");
    }
  }

  private static UnsuitableMatrixException explained(UnsuitableMatrixException e) {
    return e.explained(
        "A fractional power needs a symmetric positive definite operator, but this one "
            + switch (e.reason()) {
              case SINGULAR ->
                  "is singular, as it is with kappa = 0 and no Dirichlet boundary. Use a larger kappa, or add a Dirichlet condition.";
              case INDEFINITE -> "is indefinite. Check the signs of its terms and coefficients.";
              case NOT_SYMMETRIC -> "is not symmetric. Leave out terms such as advection.";
              case NOT_FINITE ->
                  "has an entry that is NaN or infinite. Look for an overflow or a division by zero in a coefficient.";
            });
  }
}
