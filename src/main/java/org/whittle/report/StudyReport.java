package org.whittle.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.whittle.core.Numbers;
import org.whittle.mesh.Mesh;
import org.whittle.plugin.Registry;
import org.whittle.report.internal.draw.Drawn;
import org.whittle.solve.Norm;
import org.whittle.study.Comparison;
import org.whittle.study.StudyPlan;
import org.whittle.study.StudyResult;
import org.whittle.study.StudyResult.Case;

/** A {@link StudyResult} for people: a short table, and a folder of tables, plots and one page. */
public final class StudyReport {
  private StudyReport() {}

  /**
   * The observed rates with their 95% confidence intervals beside theory, with no final newline.
   */
  public static String text(StudyResult result) {
    StudyPlan plan = result.plan();
    return "Strong "
        + result.norm()
        + " rates [95% interval] over levels "
        + plan.fitFirst()
        + ".."
        + plan.fitLast()
        + ", against level "
        + plan.reference()
        + ", from "
        + result.samples()
        + " samples\n\n"
        + RateTable.of(result).text()
        + "\n\nIntervals cover Monte Carlo error only; a nearby reference biases a rate upward.";
  }

  /**
   * Writes errors.csv, rates.csv, the plots as PNG files and report.html, and returns their paths
   * in that order. A plot that cannot be drawn is left out, with a notice.
   *
   * @param command what to run to get the same result, for the page to show
   */
  public static List<Path> write(Path folder, StudyResult result, String command) {
    List<Path> written = new ArrayList<>(writeTables(folder, result));
    Map<String, Figure> figures = new LinkedHashMap<>();
    Page page = rates(introduction(result, command), result);
    for (Comparison comparison : Comparison.values()) {
      page =
          page.heading("Errors: " + comparison)
              .paragraph(explanation(comparison))
              .figures(Drawn.addAll(StudyFigures.errors(result, comparison), figures));
    }
    page =
        page.heading("A sample")
            .paragraph(
                "The first sample on the reference level, at the highest degree. Every α gets the same white noise, so only the smoothness differs."
                    + (result.mesh().tdim() == 3 ? " One octant of the domain is cut away." : ""));
    page = models(page.figures(Drawn.addAll(StudyFigures.samples(result), figures)), result);

    written.addAll(Drawn.writeAll(folder, figures, page));
    return List.copyOf(written);
  }

  /**
   * Writes only errors.csv and rates.csv.
   *
   * @hidden
   */
  public static List<Path> writeTables(Path folder, StudyResult result) {
    List<Path> written = List.of(folder.resolve("errors.csv"), folder.resolve("rates.csv"));
    RecordTable.of(result.errors()).writeCsv(written.get(0));
    RecordTable.of(result.rates()).writeCsv(written.get(1));
    return written;
  }

  private static Page introduction(StudyResult result, String command) {
    StudyPlan plan = result.plan();
    Mesh mesh = result.mesh();
    String degrees =
        result.cases().stream()
            .map(c -> Integer.toString(c.degree()))
            .distinct()
            .collect(Collectors.joining(", "));
    return Page.titled(
            "Strong convergence of a Gaussian field"
                + (hasSolution(result) ? " and its solution" : ""))
        .paragraph(
            "The field T solves a fractional SPDE of order α, driven by white noise%s. The same noise drives a series of refined meshes and a finer reference. The error on a mesh is the root of the mean, over the samples, of the squared %s distance from the reference."
                .formatted(
                    hasSolution(result)
                        ? ". Each sample of T leads to a solution u, by default that of the log-normal diffusion −div(exp(T) grad u) = f"
                        : "",
                    result.norm()))
        .code(command)
        .table(
            List.of(),
            List.of(
                List.of(
                    "Level 0",
                    "%s, from %s to %s, with h = %s"
                        .formatted(
                            mesh,
                            Numbers.format(mesh.lowerCorner()),
                            Numbers.format(mesh.upperCorner()),
                            Numbers.format(mesh.hmax(), 4))),
                List.of(
                    "Levels",
                    "%s to %s, against the reference level %s; level l is level 0 refined l times"
                        .formatted(plan.first(), plan.last(), plan.reference())),
                List.of("Elements", "family " + result.family() + ", degree " + degrees),
                List.of("Samples", result.samples() + ", with seed " + result.seed()),
                List.of("Version", "Whittle " + Registry.current().version())));
  }

  private static Page rates(Page before, StudyResult result) {
    StudyPlan plan = result.plan();
    TextTable table = RateTable.of(result);
    int gap = plan.reference() - plan.fitLast();
    Page page =
        before
            .heading("Rates")
            .paragraph(
                "Each rate is the slope of log error against log h over levels %s to %s, with its 95%% confidence interval. The last columns are three ways to compare a coarse function with the reference; each is explained above its plots."
                    .formatted(plan.fitFirst(), plan.fitLast()))
            .table(table.header(), table.rows())
            .paragraph(
                "The intervals cover Monte Carlo error only, so they need not hold the theoretical rate. Coarse levels may not yet converge at their final rate."
                    + " A nearby reference hides part of the finest errors, which biases the fit upward, most of all for low rates: here it is "
                    + gap
                    + (gap == 1 ? " level" : " levels")
                    + " above the last one fitted.")
            .paragraph(
                "For T, theory is min(α − d/2, degree + 1), here with d = %s.%s%s Theory speaks of the whole error, which is what interpolate measures. The other two comparisons see only part of it, and can converge faster."
                    .formatted(
                        result.mesh().tdim(),
                        hasSolution(result)
                            ? " For u it is the rate of best approximation, min(α − d/2 + 1, degree + 1), which re-entrant corners and rough coefficients can lower."
                                + " The thesis of Iniguez Ordonez (2019) states the rate α for u."
                            : "",
                        result.norm() == Norm.L2
                            ? ""
                            : " In "
                                + result.norm()
                                + " each rate is one less, and 0 means no convergence."));
    if (result.rates().stream().anyMatch(rate -> Double.isNaN(rate.rate()))) {
      page = page.paragraph("A dash means that an error in the fit is zero, so there is no rate.");
    }
    return page.paragraph(
        "In the plots, the grey strip holds the fitted levels and dashed lines have the theoretical slopes. Bars are 95% intervals, often smaller than the markers.");
  }

  private static Page models(Page page, StudyResult result) {
    return page.heading("Fields")
        .paragraph(
            "The rational error is the relative error with which the fractional power is approximated on the reference level. It should lie far below the relative errors that the study measures.")
        .table(
            List.of("alpha", "degree", "reference unknowns", "rational error", "model"),
            result.cases().stream().map(StudyReport::describe).toList());
  }

  private static List<String> describe(Case c) {
    return List.of(
        Numbers.format(c.alpha()),
        Integer.toString(c.degree()),
        Integer.toString(c.referenceDofs()),
        Numbers.format(c.rationalError(), 2),
        c.model());
  }

  private static String explanation(Comparison comparison) {
    return switch (comparison) {
      case INTERPOLATE ->
          "The coarse function is interpolated onto the reference space, and the norm is taken there. This is the whole error, with all that the coarse mesh cannot resolve.";
      case PROJECT ->
          "The reference is L2-projected onto the coarse space, exactly and with no boundary condition, and the norm is taken there. What the coarse space cannot hold is left out.";
      case RESTRICT ->
          "The reference is interpolated at the coarse nodes, and the norm is taken on the coarse mesh. For degree 1 this is what DOLFIN's project from a finer mesh gives.";
    };
  }

  private static boolean hasSolution(StudyResult result) {
    return result.rates().stream().anyMatch(rate -> rate.quantity().equals("solution"));
  }
}
