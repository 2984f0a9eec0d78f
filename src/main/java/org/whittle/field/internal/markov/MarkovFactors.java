package org.whittle.field.internal.markov;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.FractionalOperator;
import org.whittle.field.FractionalOptions;
import org.whittle.field.Noise;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.linalg.Block;
import org.whittle.linalg.Cholesky;
import org.whittle.linalg.Eigenbounds;
import org.whittle.linalg.Factorisation;
import org.whittle.linalg.LinearSolver;
import org.whittle.linalg.PreparedSolver;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.linalg.UnsuitableMatrixException;

/**
 * Samples and covariances for the precision C P(C^-1 G), one root of P at a time. The condition
 * number of the precision is that of G to the power of P's degree, so it is never factored.
 *
 * <p>A real root r gives the definite matrix F = G - r C, or r C - G above the spectrum. Every two
 * equal roots cost a sample one solve with F. Of the roots left over, the first is sampled by a
 * triangular solve with F's factor, and the others by a rational approximation of the square root.
 * For a complex pair, two independent samples x and y become the real and the imaginary part of (G
 * - r C)^-1 C (x + i y), which are independent again.
 */
public final class MarkovFactors {
  private static final FractionalOptions ACCURATE = FractionalOptions.DEFAULT.withTolerance(1e-10);

  private record Linear(SparseMatrix matrix, Factorisation factor, int multiplicity) {}

  /** The system [[G - a C, b C], [-b C, G - a C]] for the roots a +- i b. */
  private record Quadratic(PreparedSolver solver, double imaginary) {}

  private final SparseMatrix stiffness;
  private final SparseMatrix mass;
  private final SparseMatrix massRoot;
  private final RealPolynomial polynomial;
  private final List<Linear> linear = new ArrayList<>();
  private final List<Linear> odd;
  private final List<Quadratic> quadratic = new ArrayList<>();
  private final Memo memo = new Memo();

  /** The leading coefficient, with its sign turned for each root above the spectrum. */
  private double leading;

  /** Factors, and refuses a polynomial that is not positive on the spectrum. */
  public MarkovFactors(SparseMatrix stiffness, double[] weights, RealPolynomial polynomial) {
    this.stiffness = stiffness;
    this.mass = SparseMatrix.diagonal(weights);
    this.massRoot = SparseMatrix.diagonal(Arrays.stream(weights).map(Math::sqrt).toArray());
    this.polynomial = polynomial;
    leading = polynomial.coefficient(polynomial.degree());
    List<RealPolynomial.Root> roots = polynomial.roots();
    // The LU factors of a doubled system hold eight times the entries of a Cholesky factor.
    Memory.require(
        (double) Cholesky.cost(stiffness.pattern()).bytes()
            * roots.stream().mapToInt(root -> root.imaginary() == 0 ? 1 : 8).sum(),
        "Factoring " + stiffness + " for a Markov field");
    for (RealPolynomial.Root root : roots) {
      if (root.imaginary() == 0) {
        linear.add(linear(root));
      } else {
        quadratic.add(quadratic(root));
      }
    }
    if (leading < 0) {
      throw notPositive("is negative");
    }
    odd = linear.stream().filter(root -> root.multiplicity % 2 == 1).toList();
  }

  /** Samples with this precision. */
  public List<Block> draw(Noise noise) {
    List<Block> x = drawReal(noise.normals("nodal", mass.rows()));
    if (quadratic.isEmpty()) {
      return x;
    }
    List<Block> y = drawReal(noise.normals("nodal imaginary", mass.rows()));
    return Parallel.map(
        x.size(),
        b -> {
          Block[] pair = {x.get(b), y.get(b)};
          for (Quadratic root : quadratic) {
            pair = solve(root, mass.times(pair[0]), mass.times(pair[1]));
          }
          return pair[0];
        });
  }

  /** The inverse of the precision times the columns. */
  public Block solve(Block columns) {
    Block x =
        Blocks.scaleAndShift(
            columns.copy(),
            Arrays.stream(mass.values()).map(c -> 1 / (c * leading)).toArray(),
            null);
    for (Linear root : linear) {
      x = repeat(root, root.multiplicity, x);
    }
    for (Quadratic root : quadratic) {
      // 1 / ((x - a)^2 + b^2) is the imaginary part of 1 / (x - a - i b), divided by b.
      Block imaginary = solve(root, mass.times(x), new Block(x.rows(), x.columns()))[1];
      x = new Block(x.rows(), x.columns());
      x.add(1 / root.imaginary, imaginary);
    }
    return x;
  }

  public FractionalOperator.Summary summary() {
    int solves =
        linear.stream().mapToInt(root -> root.multiplicity / 2).sum() + Math.min(1, odd.size());
    double error = 0;
    int iterated = 0;
    for (FractionalOperator root : squareRoots()) {
      solves += root.summary().solves();
      error += root.summary().rationalError();
      iterated += root.summary().iterated();
    }
    return new FractionalOperator.Summary(
        quadratic.isEmpty() ? solves : 2 * solves + quadratic.size(),
        error,
        quadratic.isEmpty() ? "cholesky" : "lu",
        iterated);
  }

  /** Samples for the factors of the real roots. */
  private List<Block> drawReal(List<Block> normals) {
    double[] scales =
        Arrays.stream(massRoot.values())
            .map(root -> 1 / (Math.sqrt(leading) * (odd.isEmpty() ? root : 1)))
            .toArray();
    List<Block> blocks =
        Parallel.map(
            normals.size(),
            b -> {
              Block z = Blocks.scaleAndShift(normals.get(b), scales, null);
              Block x = odd.isEmpty() ? z : odd.get(0).factor.solveUpper(z);
              for (Linear root : linear) {
                x = repeat(root, root.multiplicity / 2, x);
              }
              return x;
            });
    for (FractionalOperator root : squareRoots()) {
      blocks = root.apply(blocks.stream().map(mass::times).toList());
    }
    return blocks;
  }

  private List<FractionalOperator> squareRoots() {
    return memo.get(
        "square roots",
        () ->
            odd.stream()
                .skip(1)
                .map(
                    root ->
                        FractionalOperator.of(
                            root.matrix,
                            mass,
                            0.5,
                            ACCURATE.withMemory(ACCURATE.memory() / (odd.size() - 1))))
                .toList());
  }

  private Block repeat(Linear root, int times, Block start) {
    Block x = start;
    for (int k = 0; k < times; k++) {
      x = root.factor.solve(mass.times(x));
    }
    return x;
  }

  private Linear linear(RealPolynomial.Root root) {
    SparseMatrix shifted = stiffness.plus(-root.real(), mass);
    boolean above = shifted.get(0, 0) < 0;
    SparseMatrix matrix = above ? new SparseMatrix(shifted.pattern()).plus(-1, shifted) : shifted;
    leading *= above && root.multiplicity() % 2 == 1 ? -1 : 1;
    try {
      Factorisation factor = Factorisation.of(matrix);
      if (root.real() > 0) {
        // A plug-in may solve with an indefinite matrix, but this is refused for one.
        factor.logDeterminant();
      }
      return new Linear(matrix, factor, root.multiplicity());
    } catch (UnsuitableMatrixException e) {
      throw notPositive("has a root at x = " + Numbers.format(root.real(), 6));
    }
  }

  private Quadratic quadratic(RealPolynomial.Root root) {
    int n = mass.rows();
    SparseMatrix shifted = stiffness.plus(-root.real(), mass);
    int[] start = shifted.pattern().rowStart();
    int[] column = shifted.pattern().columnIndices();
    Triplets system = new Triplets(2 * n, 2 * n);
    for (int i = 0; i < n; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        system.add(2 * i, 2 * column[k], shifted.values()[k]);
        system.add(2 * i + 1, 2 * column[k] + 1, shifted.values()[k]);
      }
      system.add(2 * i, 2 * i + 1, root.imaginary() * mass.values()[i]);
      system.add(2 * i + 1, 2 * i, -root.imaginary() * mass.values()[i]);
    }
    try {
      return new Quadratic(LinearSolver.named("lu").prepare(system.toMatrix()), root.imaginary());
    } catch (UnsuitableMatrixException e) {
      throw notPositive("is zero, up to rounding, at x = " + Numbers.format(root.real(), 6));
    }
  }

  /** Solves with the real and the imaginary parts in alternate rows. */
  private static Block[] solve(Quadratic root, Block real, Block imaginary) {
    int stride = real.stride();
    Block both = new Block(2 * real.rows(), real.columns());
    Block[] parts = {real, imaginary};
    for (int i = 0; i < both.rows(); i++) {
      System.arraycopy(parts[i % 2].data(), i / 2 * stride, both.data(), i * stride, stride);
    }
    both = root.solver.solve(both);
    for (int i = 0; i < both.rows(); i++) {
      System.arraycopy(both.data(), i * stride, parts[i % 2].data(), i / 2 * stride, stride);
    }
    return parts;
  }

  private InvalidInputException notPositive(String fault) {
    return InvalidInputException.of(
        "P(x) = %s %s, but it must be positive over the whole spectrum of the operator, which on this mesh lies between 0 and %s. Raise the constant coefficient, or check the signs.",
        polynomial, fault, Numbers.format(Eigenbounds.upper(stiffness, mass), 3));
  }
}
