package org.whittle.field.internal.trend;

import static org.whittle.linalg.DenseVectors.dot;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Measurements;
import org.whittle.field.Sites;
import org.whittle.field.Trend;

/**
 * A trend's matrix F, in a basis F T that is orthogonal at the measurements and has the mean square
 * 1 there. Without it, map coordinates and their squares would lose every digit.
 */
public final class Design {
  /** A term is collinear if less than this share of it is new. */
  private static final double LEAST_NEW = 1e-10;

  private final @Nullable Covariates covariates;
  private final Map<String, List<String>> levels = new HashMap<>();
  private final List<String> names = new ArrayList<>();

  /** The columns of T. */
  private final List<double[]> combinations = new ArrayList<>();

  private final List<double[]> atData = new ArrayList<>();

  /** With no trend it has no columns. */
  public Design(Measurements data) {
    covariates = data.trend().map(trend -> new Covariates(trend, data)).orElse(null);
    if (covariates == null) {
      return;
    }
    names.add("1");
    for (String term : covariates.trend().terms()) {
      if (covariates.isCategorical(term)) {
        List<String> all = List.copyOf(new TreeSet<>(covariates.categories(term, data.sites())));
        if (all.size() < 2 || all.size() > 200) {
          throw InvalidInputException.of(
              "The term %s has %s categories among the measurements, but it needs from 2 to 200. Leave it out.",
              term, all.size());
        }
        levels.put(term, all);
        all.stream().skip(1).forEach(level -> names.add(term + "=" + level));
      } else {
        names.add(term);
      }
    }
    if (names.size() > data.size()) {
      throw InvalidInputException.of(
          "The trend has %s coefficients, but there are only %s. Use fewer terms.",
          names.size(), data);
    }
    raw(covariates, data.sites(), /* strict= */ true).forEach(this::orthogonalise);
  }

  /** Refuses a trend whose coefficients these measurements cannot determine. */
  @SuppressWarnings("CheckReturnValue")
  public static void require(Measurements data) {
    new Design(data);
  }

  public List<double[]> atData() {
    return atData;
  }

  /** The covariates that no map has: they are known only where a site brings them. */
  public List<String> unmapped() {
    return covariates == null ? List.of() : covariates.ownOfSites();
  }

  /** The columns at other sites. Unless it is strict, a site where they are not known gets NaN. */
  public List<double[]> at(Sites sites, boolean strict) {
    if (covariates == null) {
      return List.of();
    }
    List<double[]> raw = raw(covariates, sites, strict);
    List<double[]> columns = new ArrayList<>();
    for (double[] combination : combinations) {
      double[] column = new double[sites.size()];
      for (int k = 0; k <= columns.size(); k++) {
        add(combination[k], raw.get(k), column);
      }
      columns.add(column);
    }
    return columns;
  }

  /** The terms' own coefficients, from those of the basis and their covariance. */
  public List<Trend.Coefficient> coefficients(double[] values, double[][] covariance) {
    List<Trend.Coefficient> found = new ArrayList<>();
    for (String name : names) {
      double[] row = combinations.stream().mapToDouble(column -> column[found.size()]).toArray();
      RealMatrix matrix = MatrixUtils.createRealMatrix(covariance);
      found.add(
          new Trend.Coefficient(name, dot(row, values), Math.sqrt(dot(row, matrix.operate(row)))));
    }
    return found;
  }

  private List<double[]> raw(Covariates source, Sites sites, boolean strict) {
    List<double[]> columns = new ArrayList<>();
    columns.add(IntStream.range(0, sites.size()).mapToDouble(i -> 1).toArray());
    for (String term : source.trend().terms()) {
      List<String> known = levels.get(term);
      List<String> given = known == null ? List.of() : source.categories(term, sites);
      double[] values =
          known == null
              ? source.numbers(term, sites)
              : given.stream()
                  .mapToDouble(known::indexOf)
                  .map(k -> k < 0 ? Double.NaN : k)
                  .toArray();
      for (int i = 0; strict && i < values.length; i++) {
        if (Double.isNaN(values[i])) {
          throw known == null || given.get(i).isEmpty()
              ? InvalidInputException.of(
                  "%s: the trend's term %s is missing or not finite there. Fill in its covariate, or remove the point.",
                  sites.where(i), term)
              : InvalidInputException.of(
                  "%s: the category \"%s\" of %s is not seen in the measurements, so its effect is unknown. They have %s. Correct it, or remove the point.",
                  sites.where(i), given.get(i), term, String.join(", ", known));
        }
      }
      if (known == null) {
        columns.add(values);
      }
      for (int k = 1; known != null && k < known.size(); k++) {
        int level = k;
        columns.add(
            Arrays.stream(values).map(v -> Double.isNaN(v) ? v : v == level ? 1 : 0).toArray());
      }
    }
    return columns;
  }

  /** Gram and Schmidt's step, taken twice. */
  private void orthogonalise(double[] raw) {
    int n = raw.length;
    int index = atData.size();
    double[] column = raw.clone();
    double[] combination = new double[names.size()];
    combination[index] = 1;
    for (int k = 0; k < 2 * index; k++) {
      double share = dot(column, atData.get(k % index)) / n;
      add(-share, atData.get(k % index), column);
      add(-share, combinations.get(k % index), combination);
    }
    double size = MathArrays.safeNorm(column);
    if (!(size > LEAST_NEW * MathArrays.safeNorm(raw))) {
      throw InvalidInputException.of(
          "The trend's terms are collinear: at the measurements, %s is a combination of %s, so their coefficients cannot be told apart. Leave one out, or centre large coordinates, as in (x-500000)^2.",
          names.get(index),
          index == 1
              ? "the constant"
              : "the constant and " + String.join(", ", names.subList(1, index)));
    }
    atData.add(MathArrays.scale(Math.sqrt(n) / size, column));
    combinations.add(MathArrays.scale(Math.sqrt(n) / size, combination));
  }

  /** y += factor x. */
  public static void add(double factor, double[] x, double[] y) {
    for (int i = 0; i < x.length; i++) {
      y[i] += factor * x[i];
    }
  }
}
