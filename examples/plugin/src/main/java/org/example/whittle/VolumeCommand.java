package org.example.whittle;

import static org.whittle.Whittle.assembleScalar;
import static org.whittle.Whittle.dx;
import static org.whittle.Whittle.expression;
import static org.whittle.Whittle.readMesh;

import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import picocli.CommandLine.Option;

/** {@code whittle volume --mesh MESH} */
public final class VolumeCommand extends Subcommand {
  @Option(names = "--mesh", required = true, description = "The mesh to measure.")
  private String mesh = "";

  @Override
  protected void run(Console console) {
    double volume = assembleScalar(expression(readMesh(mesh), "1").times(dx));
    console.line("volume", volume);
    console.put("volume", volume);
  }
}
