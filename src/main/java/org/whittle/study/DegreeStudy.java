package org.whittle.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.io.CsvFiles;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Norm;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * A deterministic convergence table: for each degree and each refinement of a mesh, the errors of a
 * computed solution, and beside them those of the exact solution's L2 projection and interpolant.
 * For a smooth solution and degree p, theory gives the rate p + 1 in L2 and p in H10.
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
   * level 0, and where an error is zero.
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
      return norm == Norm.L2 ? degree + 1 : degree;
    }

    private Entry find(Approximation of, Norm norm) {
      return entries.stream()
          .filter(entry -> entry.approximation() == of && entry.norm() == norm)
          .findFirst()
          .orElseThrow(
              () ->
                  new InvalidInputException(
                      "The table has no " + norm + " errors. Use L2 or H10."));
    }
  }

  private static final List<Norm> NORMS = List.of(Norm.L2, Norm.H10);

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
    if (levels < 1 || degrees.length == 0) {
      throw new InvalidInputException(
          "A convergence table cannot have "
              + levels
              + " levels and the degrees "
              + Arrays.toString(degrees)
              + ": it needs at least one of each. For 4 levels of degrees 1 and 2, end the call with 4, 1, 2.");
    }
    for (int degree : degrees) {
      FunctionSpace.of(mesh, family, degree);
      Memory.require(
          500 * StudyPlan.nodes(mesh, Math.max(1, degree), levels - 1),
          "A convergence table with " + levels + " levels of " + mesh);
    }
    List<Mesh> meshes = Stream.iterate(mesh, Mesh::refine).limit(levels).toList();
    List<Row> rows = new ArrayList<>();
    for (int degree : Arrays.stream(degrees).distinct().toArray()) {
      for (int level = 0; level < levels; level++) {
        FunctionSpace scalar = FunctionSpace.of(meshes.get(level), family, degree);
        FunctionSpace space =
            exact.shape().isEmpty() ? scalar : scalar.vector(exact.shape().get(0));
        FeFunction solution = solver.apply(space);
        if (solution.space().mesh() != space.mesh()) {
          throw new InvalidInputException(
              "The solver was given "
                  + space
                  + ", but returned "
                  + solution
                  + ". Build its forms on the space that it is given.");
        }
        rows.add(
            measure(exact, solution, space, level, level == 0 ? null : rows.get(rows.size() - 1)));
      }
    }
    return new DegreeStudy(rows);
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
    return NORMS.stream().map(this::table).collect(Collectors.joining("\n\n"));
  }

  private String table(Norm norm) {
    StringBuilder text = new StringBuilder(norm + " errors\ndegree  level          h      dofs");
    for (Approximation of : Approximation.values()) {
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
      for (Approximation of : Approximation.values()) {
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

  private static Row measure(
      Expr exact, FeFunction solution, FunctionSpace space, int level, @Nullable Row coarser) {
    double h = space.mesh().hmax();
    List<Entry> entries = new ArrayList<>();
    for (Approximation of : Approximation.values()) {
      FeFunction function =
          switch (of) {
            case SOLUTION -> solution;
            case PROJECTION -> Transfer.named("project").apply(exact, space);
            case INTERPOLANT -> Transfer.named("interpolate").apply(exact, space);
          };
      for (Norm norm : NORMS) {
        double error = norm.ofError(exact, function);
        double rate =
            coarser == null
                ? Double.NaN
                : Math.log(coarser.error(of, norm) / error) / Math.log(coarser.h() / h);
        entries.add(new Entry(of, norm, error, Double.isFinite(rate) ? rate : Double.NaN));
      }
    }
    return new Row(space.degree(), level, h, space.dim(), entries);
  }
}
