package org.whittle.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.io.CsvFiles;
import org.whittle.study.internal.run.Draws;

/** What Monte Carlo of any kind finds out about a response. */
public interface ResponseStatistics {
  /** One for each quantity, in the order given. */
  List<Outcome> outcomes();

  /** The first quantity's mean. */
  default Estimate estimate() {
    return outcomes().get(0).estimate();
  }

  /** The first quantity's standard deviation. */
  default double standardDeviation() {
    return outcomes().get(0).standardDeviation();
  }

  FeFunction solutionMean();

  /** NaN for a single sample. */
  FeFunction solutionStandardDeviation();

  /** The field that was sampled, already set up; of several levels, the finest. */
  RandomField field();

  /**
   * Writes a row for each of the first {@link Tally#KEPT_SAMPLES} samples, with its quantities and
   * their terms and events. In a multilevel run a sample of a difference has a row for each of its
   * two levels, and the column "term" names the finer one.
   */
  default void writeSamples(Path csv) {
    var columns = outcomes().stream().flatMap(outcome -> outcome.columns().stream()).toList();
    List<Draws> terms = outcomes().get(0).draws();
    boolean levels = this instanceof MultilevelMonteCarlo;
    List<String> header =
        new ArrayList<>(levels ? List.of("term", "level", "sample") : List.of("sample"));
    columns.forEach(column -> header.add(column.getKey()));
    List<List<Object>> rows = new ArrayList<>();
    for (int k = 0; k < terms.size(); k++) {
      int level = terms.get(k).level();
      for (int i = 0; i < terms.get(k).values().length; i++) {
        for (int below = 0; below <= Math.min(1, terms.get(k).coarse().length); below++) {
          List<Object> row =
              new ArrayList<>(levels ? List.of(level, level - below, i) : List.of(i));
          for (var column : columns) {
            Draws draws = column.getValue().draws().get(k);
            row.add((below == 0 ? draws.values() : draws.coarse())[i]);
          }
          rows.add(row);
        }
      }
    }
    CsvFiles.write(csv, header, rows);
  }
}
