package org.whittle.field.internal.markov;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import no.uib.cipr.matrix.DenseMatrix;
import no.uib.cipr.matrix.EVD;
import no.uib.cipr.matrix.NotConvergedException;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.apache.commons.math3.complex.Complex;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.linalg.Lapack;

/** The polynomial c0 + c1 x + c2 x^2 + ..., and its roots. */
public final class RealPolynomial implements Serializable {
  public static final int MAX_DEGREE = 20;

  private static final long serialVersionUID = 1;

  /** A real root, or with a positive imaginary part a conjugate pair. */
  record Root(double real, double imaginary, int multiplicity) {}

  private final double[] coefficients;

  private RealPolynomial(double[] coefficients) {
    this.coefficients = coefficients;
  }

  public static RealPolynomial of(double... coefficients) {
    Arrays.stream(coefficients).forEach(c -> Numbers.requireFinite("A coefficient of P", c));
    int length = coefficients.length;
    while (length > 0 && coefficients[length - 1] == 0) {
      length--;
    }
    if (length < 2 || length > MAX_DEGREE + 1) {
      throw InvalidInputException.of(
          "The coefficients %s must give a polynomial of degree 1 to %s. List them from the constant up: (100, 20, 1) is (10 + x)^2.",
          coefficients, MAX_DEGREE);
    }
    return new RealPolynomial(Arrays.copyOf(coefficients, length));
  }

  public int degree() {
    return coefficients.length - 1;
  }

  public double coefficient(int power) {
    return coefficients[power];
  }

  public double at(double x) {
    return new PolynomialFunction(coefficients).value(x);
  }

  /** Rounding scatters a multiple root on a small circle; such a group is joined again. */
  List<Root> roots() {
    List<Root> roots = new ArrayList<>();
    int zeros = 0;
    while (coefficients[zeros] == 0) {
      zeros++;
    }
    if (zeros > 0) {
      roots.add(new Root(0, 0, zeros));
    }
    List<Complex> left =
        companionEigenvalues(Arrays.copyOfRange(coefficients, zeros, coefficients.length));
    while (!left.isEmpty()) {
      Complex first = left.get(0);
      left.sort(Comparator.comparingDouble(root -> root.subtract(first).abs()));
      int size = left.size();
      while (size > 1 && !isOneRealRoot(left.subList(0, size))) {
        size--;
      }
      List<Complex> group = left.subList(0, size);
      if (size > 1 || first.getImaginary() >= 0) {
        roots.add(new Root(centre(group), size > 1 ? 0 : first.getImaginary(), size));
      }
      group.clear();
    }
    return roots;
  }

  private static double centre(List<Complex> group) {
    return group.stream().mapToDouble(Complex::getReal).average().orElseThrow();
  }

  /** Whether the product of (x - root) is (x - centre)^size, up to rounding. */
  private static boolean isOneRealRoot(List<Complex> group) {
    double centre = centre(group);
    List<Complex> product = new ArrayList<>(List.of(Complex.ONE));
    for (Complex root : group) {
      Complex offset = root.subtract(centre).divide(Math.abs(centre));
      product.add(Complex.ZERO);
      for (int k = product.size() - 1; k > 0; k--) {
        product.set(k, product.get(k).subtract(offset.multiply(product.get(k - 1))));
      }
    }
    return product.stream().skip(1).allMatch(c -> c.abs() < Math.scalb(1e-14, 2 * group.size()));
  }

  private static List<Complex> companionEigenvalues(double[] c) {
    int n = c.length - 1;
    if (n == 0) {
      return new ArrayList<>();
    }
    // In units of the roots' geometric mean, the entries stay in range.
    double logUnit = (Math.log(Math.abs(c[0])) - Math.log(Math.abs(c[n]))) / n;
    double unit = Math.scalb(1.0, (int) Math.round(logUnit / Math.log(2)));
    Lapack.prepare();
    DenseMatrix companion = new DenseMatrix(n, n);
    for (int k = 0; k < n; k++) {
      companion.set(
          0,
          n - 1 - k,
          Numbers.requireFinite(
              "The ratio of two of P's coefficients", -c[k] / c[n] / Math.pow(unit, n - k)));
      if (k > 0) {
        companion.set(k, k - 1, 1);
      }
    }
    try {
      EVD evd = new EVD(n, false, false).factor(companion);
      return IntStream.range(0, n)
          .mapToObj(
              k ->
                  new Complex(evd.getRealEigenvalues()[k], evd.getImaginaryEigenvalues()[k])
                      .multiply(unit))
          .collect(Collectors.toCollection(ArrayList::new));
    } catch (NotConvergedException e) {
      throw new ComputationException(
          "The roots of the polynomial " + Numbers.format(c) + " were not found.", e);
    }
  }

  @Override
  public String toString() {
    return IntStream.rangeClosed(0, degree())
        .filter(k -> coefficients[k] != 0)
        .mapToObj(k -> Numbers.format(coefficients[k]) + (k == 0 ? "" : k == 1 ? " x" : " x^" + k))
        .collect(Collectors.joining(" + "))
        .replace("+ -", "- ")
        .replaceAll("(^-?| )1 x", "$1x");
  }
}
