package org.whittle.field.internal.trend;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.Measurements;
import org.whittle.field.Sites;
import org.whittle.field.Trend;
import org.whittle.form.Expr;
import org.whittle.io.Raster;
import org.whittle.mesh.Grids;
import org.whittle.mesh.Mesh;

/**
 * The values of a trend's terms at some sites. A name stands for a coordinate, or else for a site's
 * own covariate, or else for a raster.
 *
 * @param data the measurements, which decide what each term means
 */
public record Covariates(Trend trend, Measurements data) {
  private static final List<String> AXES = List.of("x", "y", "z");
  private static final Pattern FACTOR = Pattern.compile("factor\\(\\s*`?(.+?)`?\\s*\\)");

  /** A name that is no function's, or any text between backticks. */
  private static final Pattern NAME =
      Pattern.compile("`([^`]+)`|(?<![\\p{L}\\d_.])([\\p{L}_][\\p{L}\\d_.]*+)(?!\\s*\\()");

  /**
   * The indices of the measurements at which every term has a value, with a notice of the others.
   */
  public int[] complete() {
    Sites sites = data.sites();
    boolean[] lacking = new boolean[sites.size()];
    for (String term : trend.terms()) {
      double[] values =
          isCategorical(term)
              ? categories(term, sites).stream()
                  .mapToDouble(name -> name.isEmpty() ? Double.NaN : 0)
                  .toArray()
              : numbers(term, sites);
      int[] rows = IntStream.range(0, values.length).filter(i -> Double.isNaN(values[i])).toArray();
      Arrays.stream(rows).forEach(i -> lacking[i] = true);
      if (rows.length > 0) {
        Notices.say(
            "The term %s is missing or not finite at %s of the measurements, which are skipped. The first is %s.",
            term, rows.length, sites.where(rows[0]));
      }
    }
    return IntStream.range(0, lacking.length).filter(i -> !lacking[i]).toArray();
  }

  /** The covariates that are known only where a site brings them. */
  List<String> ownOfSites() {
    return trend.terms().stream()
        .flatMap(term -> names(term).stream())
        .filter(name -> axis(name) < 0 && trend.raster(name).isEmpty())
        .distinct()
        .toList();
  }

  boolean isCategorical(String term) {
    return (FACTOR.matcher(term).matches() && isKnown(inner(term)))
        || (axis(term) < 0 && data.sites().has(term) && !data.sites().isNumeric(term));
  }

  /** Empty where the category is missing. */
  List<String> categories(String term, Sites sites) {
    String name = inner(term);
    if (sites.has(name) && data.sites().has(name) && !data.sites().isNumeric(name)) {
      return sites.categories(name);
    }
    return Arrays.stream(covariate(name, sites))
        .mapToObj(value -> Double.isNaN(value) ? "" : Numbers.format(value))
        .toList();
  }

  /** NaN where a covariate is missing, or the formula is not finite. */
  double[] numbers(String term, Sites sites) {
    Mesh rows = Grids.tensor(new double[] {0, 1});
    Map<String, Expr> parameters = new HashMap<>();
    Map<String, double[]> columns = new HashMap<>();
    for (String name : names(term)) {
      double[] column = covariate(name, sites);
      columns.put(name, column);
      parameters.put(plain(name), Expr.of(rows, 0, row -> column[(int) row[0]]));
    }
    String formula =
        isKnown(term)
            ? plain(term)
            : NAME.matcher(term).replaceAll(found -> plain(found.group().replace("`", "")));
    double[] values =
        Formulas.at(
            Expr.of(rows, formula, parameters),
            IntStream.range(0, sites.size()).mapToObj(i -> new double[] {i}).toList());
    for (double[] column : columns.values()) {
      Arrays.setAll(values, i -> Double.isNaN(column[i]) ? Double.NaN : values[i]);
    }
    return Arrays.stream(values)
        .map(value -> Double.isFinite(value) ? value : Double.NaN)
        .toArray();
  }

  private List<String> names(String term) {
    if (isKnown(inner(term))) {
      return List.of(inner(term));
    }
    List<String> names = new ArrayList<>();
    for (Matcher found = NAME.matcher(term); found.find(); ) {
      String name = found.group().replace("`", "");
      if (isKnown(name)) {
        names.add(name);
      } else if (!name.equals("pi") && !name.equals("e")) {
        throw InvalidInputException.of(
            "The term %s names %s, which is no coordinate, no column of the measurements and no raster. Correct it; a name with spaces goes between backticks.",
            term, name);
      }
    }
    return names;
  }

  private double[] covariate(String name, Sites sites) {
    List<double[]> points = sites.points();
    int axis = axis(name);
    if (axis >= 0) {
      return points.stream().mapToDouble(x -> data.aligned(x)[axis]).toArray();
    }
    Raster raster = trend.raster(name).orElse(null);
    if (raster == null && !sites.has(name)) {
      throw InvalidInputException.of(
          "The trend's covariate %s is missing at the points to predict at, such as %s. Give them a column %s, or give a raster with --covariate %s=FILE.",
          name, sites.where(0), name, name);
    } else if (raster != null && data.dim() < 2) {
      throw InvalidInputException.of(
          "The raster %s needs points with x and y, but these are in 1D.", name);
    }
    double[] values =
        sites.has(name)
            ? sites.numbers(name)
            : points.stream().mapToDouble(x -> Double.NaN).toArray();
    for (int i = 0; raster != null && i < values.length; i++) {
      for (double[] x : data.spellings(points.get(i))) {
        values[i] = Double.isNaN(values[i]) ? raster.at(x[0], x[1]) : values[i];
      }
    }
    return values;
  }

  private boolean isKnown(String name) {
    return axis(name) >= 0 || data.sites().has(name) || trend.raster(name).isPresent();
  }

  private int axis(String name) {
    int axis = AXES.subList(0, data.dim()).indexOf(name);
    List<String> columns = data.sites().axes();
    return axis >= 0
        ? axis
        : IntStream.range(0, columns.size())
            .filter(k -> columns.get(k).equalsIgnoreCase(name))
            .findFirst()
            .orElse(-1);
  }

  private static String inner(String term) {
    Matcher factor = FACTOR.matcher(term);
    return factor.matches() ? factor.group(1) : term;
  }

  /** The name as a formula can hold it. */
  private static String plain(String name) {
    return name.replaceAll("[^\\p{L}\\d]", "_").replaceFirst("^\\d", "_$0");
  }
}
