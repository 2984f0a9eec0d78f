package org.whittle.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Scalar;
import org.whittle.io.CsvFiles;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Norm;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * A deterministic convergence table: for each degree and each refinement of a mesh, the errors of a
 * function's L2 projection and interpolant and, if there is one, of a computed solution. For a
 * smooth function and degree p, theory gives the rate p + 1 in L2 and LINF, and p in H1 and H10.
 *
 * @param rows by degree, and then by level
 */
public record DegreeStudy(List<Row> rows) {
  /** The functions that are compared with the exact solution. */
  public enum Approximation {
    SOLUTION,
    PROJECTION,
    INTERPOLANT;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * An error, and the slope of log error against log h since the level before. The rate is NaN on
   * the first level, and where an error is zero or only rounding.
   */
  public record Entry(Approximation approximation, Norm norm, double error, double rate) {}

  /** One degree on the mesh refined {@code level} times, whose largest cell has the diameter h. */
  public record Row(int degree, int level, double h, int dofs, List<Entry> entries) {
    public Row {
      entries = List.copyOf(entries);
    }

    public double error(Approximation of, Norm norm) {
      return find(of, norm).error();
    }

    public double rate(Approximation of, Norm norm) {
      return find(of, norm).rate();
    }

    /** The rate for a smooth solution. */
    public int theory(Norm norm) {
      return norm == Norm.L2 || norm == Norm.LINF ? degree + 1 : degree;
    }

    private Entry find(Approximation of, Norm norm) {
      return entries.stream()
          .filter(entry -> entry.approximation() == of && entry.norm() == norm)
          .findFirst()
          .orElseThrow(
              () ->
                  InvalidInputException.of(
                      "The table has no %s errors of the %s. It has %s of %s.",
                      norm,
                      of,
                      entries.stream().map(Entry::norm).distinct().toList(),
                      entries.stream().map(Entry::approximation).distinct().toList()));
    }
  }

  public DegreeStudy {
    rows = List.copyOf(rows);
  }

  /**
   * Solves on {@code levels} meshes, from the given one on, with each degree of an element family.
   * The solver must return a function on the mesh of the space that it is given.
   */
  public static DegreeStudy run(
      Mesh mesh,
      String family,
      Expr exact,
      Function<FunctionSpace, FeFunction> solver,
      int levels,
      int... degrees) {
    return run(mesh, family, exact, solver, List.of(Norm.L2, Norm.H10), levels, degrees);
  }

  /** The same in these norms, in place of L2 and H10. */
  public static DegreeStudy run(
      Mesh mesh,
      String family,
      Expr exact,
      Function<FunctionSpace, FeFunction> solver,
      List<Norm> norms,
      int levels,
      int... degrees) {
    return measure(mesh, family, exact, solver, norms, 0, levels - 1, degrees);
  }

  /**
   * Compares projection with interpolation in L2, H1 and LINF, on the mesh refined from {@code
   * first} to {@code last} times.
   */
  public static DegreeStudy compare(
      Mesh mesh, String family, Expr f, int first, int last, int... degrees) {
    return measure(
        mesh, family, f, null, List.of(Norm.L2, Norm.H1, Norm.LINF), first, last, degrees);
  }

  private static DegreeStudy measure(
      Mesh mesh,
      String family,
      Expr exact,
      @Nullable Function<FunctionSpace, FeFunction> solver,
      List<Norm> wanted,
      int first,
      int last,
      int[] degrees) {
    if (first < 0 || last < first || degrees.length == 0) {
      throw InvalidInputException.of(
          "A convergence table cannot have %s and the degrees %s: it needs at least one of each, and levels count from 0 up.%s",
          first == 0 ? (last + 1) + " levels" : "the levels " + first + ".." + last,
          Arrays.toString(degrees),
          first == 0 ? " For 4 levels of degrees 1 and 2, end the call with 4, 1, 2." : "");
    }
    for (int degree : degrees) {
      FunctionSpace.of(mesh, family, degree);
      Memory.require(
          500 * StudyPlan.nodes(mesh, Math.max(1, degree), last),
          "A convergence table up to level " + last + " of " + mesh);
    }
    boolean coded =
        Scalar.postOrder(exact.components()).stream().anyMatch(Scalar.Lambda.class::isInstance);
    List<Norm> norms =
        wanted.stream()
            .distinct()
            .filter(norm -> !coded || norm == Norm.L2 || norm == Norm.LINF)
            .toList();
    if (norms.isEmpty()) {
      throw new InvalidInputException(
          "The table has no norm to measure in. Name one that needs no gradient of a lambda, such as L2.");
    } else if (!norms.containsAll(wanted)) {
      Notices.say(
          "A lambda has no gradient, so the table has only "
              + norms
              + ". Write it as a formula to get the others.");
    }
    List<Mesh> meshes = Stream.iterate(mesh, Mesh::refine).limit(last + 1L).toList();
    List<Row> rows = new ArrayList<>();
    for (int degree : Arrays.stream(degrees).distinct().toArray()) {
      for (int level = first; level <= last; level++) {
        FunctionSpace scalar = FunctionSpace.of(meshes.get(level), family, degree);
        FunctionSpace space =
            exact.shape().isEmpty() ? scalar : scalar.vector(exact.shape().get(0));
        Map<Approximation, FeFunction> functions = new EnumMap<>(Approximation.class);
        if (solver != null) {
          functions.put(Approximation.SOLUTION, solution(solver, space));
        }
        functions.put(Approximation.PROJECTION, Transfer.named("project").apply(exact, space));
        functions.put(Approximation.INTERPOLANT, Transfer.named("interpolate").apply(exact, space));
        Row coarser = level == first ? null : rows.get(rows.size() - 1);
        List<Entry> entries = entries(exact, functions, norms, coarser);
        rows.add(new Row(space.degree(), level, space.mesh().hmax(), space.dim(), entries));
      }
    }
    return new DegreeStudy(rows);
  }

  private static FeFunction solution(
      Function<FunctionSpace, FeFunction> solver, FunctionSpace space) {
    FeFunction solution = solver.apply(space);
    if (solution.space().mesh() != space.mesh()) {
      throw InvalidInputException.of(
          "The solver was given %s, but returned %s. Build its forms on the space that it is given.",
          space, solution);
    }
    return solution;
  }

  /** The norms that were measured. */
  public List<Norm> norms() {
    return rows.stream()
        .flatMap(row -> row.entries().stream())
        .map(Entry::norm)
        .distinct()
        .toList();
  }

  /** The functions that were measured. */
  public List<Approximation> approximations() {
    return rows.stream()
        .flatMap(row -> row.entries().stream())
        .map(Entry::approximation)
        .distinct()
        .toList();
  }

  public List<Integer> degrees() {
    return rows.stream().map(Row::degree).distinct().toList();
  }

  /** The rows of one degree, from coarse to fine. */
  public List<Row> rows(int degree) {
    return rows.stream().filter(row -> row.degree() == degree).toList();
  }

  /** Writes one line for each degree, level, norm and approximation. */
  public void writeCsv(Path path) {
    List<List<Object>> lines = new ArrayList<>();
    for (Row row : rows) {
      for (Entry entry : row.entries()) {
        lines.add(
            List.of(
                row.degree(),
                row.level(),
                row.h(),
                row.dofs(),
                entry.approximation().toString(),
                entry.norm().name(),
                entry.error(),
                entry.rate(),
                row.theory(entry.norm())));
      }
    }
    CsvFiles.write(
        path,
        List.of("degree", "level", "h", "dofs", "approximation", "norm", "error", "rate", "theory"),
        lines);
  }

  /** One table for each norm. */
  @Override
  public String toString() {
    return norms().stream().map(this::table).collect(Collectors.joining("\n\n"));
  }

  private String table(Norm norm) {
    StringBuilder text = new StringBuilder(norm + " errors\ndegree  level          h      dofs");
    for (Approximation of : approximations()) {
      text.append(String.format(Locale.ROOT, " %12s   rate", of));
    }
    text.append("  theory");
    for (Row row : rows) {
      text.append('\n')
          .append(
              String.format(
                  Locale.ROOT,
                  "%6d %6d %10.3e %9d",
                  row.degree(),
                  row.level(),
                  row.h(),
                  row.dofs()));
      for (Approximation of : approximations()) {
        double rate = row.rate(of, norm);
        text.append(
            String.format(
                Locale.ROOT,
                " %12.3e %6s",
                row.error(of, norm),
                Double.isNaN(rate) ? "-" : String.format(Locale.ROOT, "%.2f", rate)));
      }
      text.append(String.format(Locale.ROOT, " %7d", row.theory(norm)));
    }
    return text.toString();
  }

  private static List<Entry> entries(
      Expr exact,
      Map<Approximation, FeFunction> functions,
      List<Norm> norms,
      @Nullable Row coarser) {
    List<Entry> entries = new ArrayList<>();
    functions.forEach(
        (of, function) -> {
          double h = function.space().mesh().hmax();
          for (Norm norm : norms) {
            double error = norm.ofError(exact, function);
            double rate =
                coarser == null || error <= norm.roundingOf(function)
                    ? Double.NaN
                    : Math.log(coarser.error(of, norm) / error) / Math.log(coarser.h() / h);
            entries.add(new Entry(of, norm, error, Double.isFinite(rate) ? rate : Double.NaN));
          }
        });
    return entries;
  }
}
