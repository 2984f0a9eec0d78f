package org.whittle.cli.internal.spde;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.FieldOptions;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SpaceOptions;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.mesh.Mesh;
import org.whittle.report.CovarianceReport;
import org.whittle.report.Findings;
import org.whittle.space.FunctionSpace;
import org.whittle.study.CovarianceProfile;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Computes a discrete field's covariance without sampling, beside the Matern one.",
      "Example: whittle covariance --nu 1 --range 0.2 --from 0.5,0.5 --to 0.6,0.5%n"
    })
public final class CovarianceCommand extends Subcommand {
  @Mixin private final SpaceOptions space = new SpaceOptions();
  @Mixin private final FieldOptions field = new FieldOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Option(
      names = "--from",
      order = 50,
      paramLabel = "X,Y",
      description = "The first point (default: the mesh's centre).")
  private @Nullable String from;

  @Option(
      names = "--to",
      order = 51,
      paramLabel = "X,Y",
      description = "A second point. Repeatable (default: the first point, for its variance).")
  private List<String> to = new ArrayList<>();

  @Override
  protected void run(Console console) {
    FunctionSpace V = space.space(field.method.lumped);
    FieldModel model = field.model(V);
    double[] start = from == null ? null : point("--from", from, V.mesh());
    List<double[]> given = to.stream().map(text -> point("--to", text, V.mesh())).toList();
    List<double[]> all = Stream.concat(Stream.ofNullable(start), given.stream()).toList();
    V.mesh().locator().locateAll(all, i -> start != null && i == 0 ? "--from" : "--to");
    output.write(
        console,
        folder -> {
          folder.reserve("covariance.{csv,png,vtu}", "points.csv", "map.png", "report.html");
          CovarianceProfile profile =
              start == null
                  ? CovarianceProfile.ofCentre(model, V)
                  : CovarianceProfile.of(model, V, start);
          List<double[]> points = given.isEmpty() ? List.of(profile.from()) : given;
          Findings findings = CovarianceReport.of(profile, points).withCommand(console.command());
          folder.write(findings);

          FieldOutput.describe(model, profile.field(), console);
          List<CovarianceProfile.Entry> entries = points.stream().map(profile::at).toList();
          console.line("from", Numbers.format(profile.from()));
          for (int k = 0; k < points.size(); k++) {
            CovarianceProfile.Entry entry = entries.get(k);
            console.line(
                "to " + Numbers.format(points.get(k)),
                Numbers.format(entry.covariance(), 7)
                    + (Double.isNaN(entry.exact())
                        ? ""
                        : "  (in the whole space " + Numbers.format(entry.exact(), 7) + ")"));
          }
          console.put("from", profile.from());
          console.put("to", points);
          console.put("distance", entries.stream().map(CovarianceProfile.Entry::distance).toList());
          console.put(
              "covariance", entries.stream().map(CovarianceProfile.Entry::covariance).toList());
          console.put("matern", entries.stream().map(CovarianceProfile.Entry::exact).toList());
        });
  }

  private static double[] point(String option, String text, Mesh mesh) {
    String rule =
        "%s is \"%s\", but takes a point of this mesh, as in %s %s."
            .formatted(
                option,
                text,
                option,
                Arrays.stream(mesh.point(0))
                    .mapToObj(Numbers::format)
                    .collect(Collectors.joining(",")));
    double[] point;
    try {
      point = Arrays.stream(text.split(",", -1)).mapToDouble(Double::parseDouble).toArray();
    } catch (NumberFormatException e) {
      throw new InvalidInputException(rule, e);
    }
    if (point.length != mesh.gdim() || !Arrays.stream(point).allMatch(Double::isFinite)) {
      throw new InvalidInputException(rule);
    }
    return point;
  }
}
