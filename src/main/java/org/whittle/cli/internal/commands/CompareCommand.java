package org.whittle.cli.internal.commands;

import java.util.Arrays;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.LevelOptions;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SpaceOptions;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.report.ComparisonReport;
import org.whittle.study.DegreeStudy;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Compares a function's projection with its interpolant, by degree and level.",
      "Gives their errors and rates in L2, H1 and the maximum norm. Level L is the mesh refined L times.",
      "Example: whittle compare --function \"sin(2*pi*x)*exp(y)\" --mesh square:2 --degree 1,2,3 --levels 0..4%n"
    })
public final class CompareCommand extends Subcommand {
  @Option(
      names = "--function",
      order = 0,
      required = true,
      paramLabel = "FORMULA",
      description = "A formula in x, y and z.")
  private String formula = "";

  @Mixin private final LevelOptions on = new LevelOptions("square:2");

  @Option(
      names = "--degree",
      order = 3,
      split = ",",
      paramLabel = "P",
      hideParamSyntax = true,
      description = "The element degrees (default: 1,2,3).")
  private int[] degrees = {1, 2, 3};

  @Mixin private final OutputOptions output = new OutputOptions();

  @Override
  protected void run(Console console) {
    Mesh mesh = MeshSource.open(on.mesh);
    Expr f = SpaceOptions.formula("--function", formula, mesh);
    int[] ends =
        on.levels != null
            ? LevelOptions.range("--levels", on.levels)
            : new int[] {0, affordable(mesh)};
    output.write(
        console,
        folder -> {
          folder.reserve("errors.{csv,png}", "report.html");
          DegreeStudy study = DegreeStudy.compare(mesh, on.family, f, ends[0], ends[1], degrees);
          folder.write(path -> study.writeCsv(path.resolve("errors.csv")));
          console.line(study.toString());
          if (folder.wantsPlots()) {
            folder.write(path -> ComparisonReport.write(path, study, formula, console.command()));
            console.line("");
            console.line("report", folder.resolve("report.html"));
          }
          console.put("function", formula);
          console.put("family", on.family);
          console.put("errors", ComparisonReport.lines(study));
        });
  }

  /** The last level, from 1 to 4, that takes seconds rather than minutes. */
  private int affordable(Mesh mesh) {
    int degree = Math.max(1, Arrays.stream(degrees).max().orElse(1));
    double size = mesh.numCells() * Math.pow(degree, mesh.tdim());
    int last = 1;
    while (last < 4 && Math.scalb(size, mesh.tdim() * (last + 1)) <= 2e5) {
      last++;
    }
    return last;
  }
}
