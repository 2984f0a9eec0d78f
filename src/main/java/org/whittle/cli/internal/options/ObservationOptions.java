package org.whittle.cli.internal.options;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.Measurements;
import org.whittle.inverse.ForwardModel;
import org.whittle.inverse.Inversion;
import org.whittle.io.Table;
import org.whittle.study.Diffusion;
import picocli.CommandLine.Option;

/** The options that name observed heads. */
public final class ObservationOptions {
  @Option(
      names = "--observations",
      order = -9,
      required = true,
      paramLabel = "CSV",
      description = "A table of steady heads, with the columns x, y and head.")
  private Path table = Path.of("");

  @Option(
      names = "--observation-noise",
      order = -8,
      paramLabel = "SD",
      description = "The standard deviation of a head's error, the model's own included. Required.")
  private @Nullable Double noise;

  @Option(
      names = "--observed",
      order = -7,
      paramLabel = "COLUMN",
      description = "The table's column of heads (default: head).")
  private String column = "head";

  @Option(
      names = "--before-pumping",
      order = -6,
      description =
          "The heads were observed without the wells, which act only in the quantities. --storage implies it.")
  private boolean beforePumping;

  /** The prior given the heads. A transient flow starts from the heads before pumping. */
  public Inversion inversion(
      FieldModel prior, Diffusion steady, boolean isTransient, DataOptions data, int dim) {
    Table rows = Table.read(table);
    Measurements heads =
        Measurements.read(table, rows.coordinateColumns(data.coordinateColumns(dim)), column);
    if (noise == null) {
      throw new InvalidInputException(
          "Give the standard deviation of a head's error, in the heads' unit, as in --observation-noise 0.05.");
    }
    if (rows.hasColumn("time")) {
      Notices.say("%s: the column time is ignored, since all heads are taken to be steady.", table);
    }
    boolean idle = (beforePumping || isTransient) && !steady.wells().isEmpty();
    return Inversion.of(
        prior,
        ForwardModel.of(idle ? steady.withoutWells() : steady),
        heads,
        Numbers.requirePositive("--observation-noise", noise));
  }
}
