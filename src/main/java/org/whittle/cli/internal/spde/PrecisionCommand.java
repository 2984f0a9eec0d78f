package org.whittle.cli.internal.spde;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.FieldOptions;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.SpaceOptions;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.field.Markov;
import org.whittle.field.MarkovField;
import org.whittle.form.FeFunction;
import org.whittle.io.CsvFiles;
import org.whittle.io.MatrixFiles;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = {
      "Writes a Markov field's sparse precision matrix as Matrix Market, for R or SciPy.",
      "The field is mean + A z, where z has the precision Q. The mass is always lumped, and alpha = nu + d/2 must be an integer.",
      "Example: whittle precision --mesh square:64 --nu 1 --range 0.2 --boundary neumann%n"
    })
public final class PrecisionCommand extends Subcommand {
  @Mixin private final SpaceOptions space = new SpaceOptions();
  @Mixin private final FieldOptions field = new FieldOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Override
  protected void run(Console console) {
    FunctionSpace V = space.space(true);
    if (field.method.namesMethod()) {
      throw new InvalidInputException(
          "--method has no meaning for a sparse precision, which approximates no power. Leave it out.");
    }
    Markov model = field.model(V.mesh()).markov();
    output.write(
        console,
        folder -> {
          folder.reserve("{precision,projection}.mtx", "nodes.csv", "mean.csv");
          MarkovField markov = model.on(V);
          SparseMatrix precision = markov.precision();
          List<String> axes = List.of("x", "y", "z").subList(0, V.mesh().gdim());
          double[][] dofs = V.dofCoordinates();
          FeFunction mean = markov.mean();
          folder.write(
              path -> {
                MatrixFiles.write(path.resolve("precision.mtx"), precision);
                MatrixFiles.write(path.resolve("projection.mtx"), markov.projection());
                CsvFiles.write(
                    path.resolve("nodes.csv"),
                    axes,
                    Arrays.stream(markov.nodes())
                        .map(x -> Arrays.stream(x).boxed().toList())
                        .toList());
                CsvFiles.write(
                    path.resolve("mean.csv"),
                    Stream.concat(axes.stream(), Stream.of("mean")).toList(),
                    IntStream.range(0, dofs.length)
                        .mapToObj(
                            i ->
                                DoubleStream.concat(
                                        Arrays.stream(dofs[i]), DoubleStream.of(mean.value(i)))
                                    .boxed()
                                    .toList())
                        .toList());
              });

          if (precision.rows() != V.dim()) {
            Notices.say(
                "The precision's %s rows are not the space's %s nodes: a stationary boundary solves on a larger grid, and a Dirichlet one leaves the boundary out. projection.mtx maps them to the space's nodes. With --boundary neumann the two are the same.",
                precision.rows(), V.dim());
          }
          console.line("space", V + ", " + V.dim() + " unknowns");
          console.line("field", model);
          console.line(
              "precision", precision + " with " + precision.pattern().entries() + " entries");
          console.put("field", model.toString());
          console.put("dofs", V.dim());
          console.put("rows", precision.rows());
          console.put("entries", precision.pattern().entries());
        });
  }
}
