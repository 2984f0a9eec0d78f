package org.whittle.cli.internal.spde;

import java.util.Collections;
import java.util.stream.Collectors;
import org.whittle.cli.Console;
import org.whittle.core.Numbers;
import org.whittle.field.Circulant;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOperator;
import org.whittle.field.KarhunenLoeveField;
import org.whittle.field.RandomField;

/** Tells the console what a field is. */
final class FieldOutput {
  private FieldOutput() {}

  static void put(KarhunenLoeveField.Truncation truncation, Console console) {
    console.put("rank", truncation.rank());
    console.put("trace", truncation.trace());
    console.put("remainingTrace", truncation.remainingTrace());
    console.put("capped", truncation.capped());
  }

  /** Reports a field's model and how it is computed. */
  static void describe(FieldModel model, RandomField field, Console console) {
    console.line("space", field.space() + ", " + field.space().dim() + " unknowns");
    console.line("field", model);
    console.put("field", model.toString());
    console.put("dofs", field.space().dim());
    field.embedding().ifPresent(embedding -> put(embedding, console));
    if (field.lowRank().isPresent()) {
      KarhunenLoeveField.Truncation cut = field.lowRank().get();
      console.line(
          "rank",
          cut.rank()
              + ", which leaves a trace of "
              + Numbers.format(cut.remainingTrace(), 3)
              + " out of "
              + Numbers.format(cut.trace(), 3));
      put(cut, console);
      console.put("solves", 0);
      console.put("rationalError", 0.0);
    }
    field
        .summary()
        .ifPresent(
            summary -> {
              console.line(
                  "fractional power",
                  method(summary)
                      + "; relative error "
                      + Numbers.format(summary.rationalError(), 2));
              console.put("solves", summary.solves());
              console.put("rationalError", summary.rationalError());
              console.put("solver", summary.solver());
              console.put("iteratedSolves", summary.iterated());
            });
  }

  private static void put(Circulant.Embedding embedding, Console console) {
    console.line(
        "period",
        embedding.period().stream().map(String::valueOf).collect(Collectors.joining(" x "))
            + " points; the negative eigenvalues that are dropped hold "
            + Numbers.format(embedding.dropped(), 2)
            + " of the variance");
    console.put("period", Collections.max(embedding.period()));
    console.put("periods", embedding.period());
    console.put("dropped", embedding.dropped());
    console.put("solves", 0);
    console.put("rationalError", 0.0);
  }

  private static String method(FractionalOperator.Summary summary) {
    String solves =
        summary.solves() + (summary.solves() == 1 ? " solve" : " solves") + " for each sample, by ";
    if (summary.solver().equals("chebyshev")) {
      return summary.isPolynomial() ? "a Chebyshev polynomial" : solves + "Chebyshev iteration";
    }
    return solves
        + summary.solver()
        + (summary.iterated() == 0 ? "" : " (" + summary.iterated() + " by Chebyshev iteration)");
  }
}
