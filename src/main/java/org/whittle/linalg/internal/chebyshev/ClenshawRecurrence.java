package org.whittle.linalg.internal.chebyshev;

import static org.whittle.linalg.internal.chebyshev.ClenshawStep.MARGIN;
import static org.whittle.linalg.internal.chebyshev.ClenshawStep.WIDTH;

import org.whittle.core.InvalidInputException;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.internal.direct.Diagnosis;
import org.whittle.linalg.internal.multigrid.Rows;

/**
 * Applies S p(S K S) S, for a diagonal matrix S and a {@link ChebyshevSeries} p, to 8 columns at a
 * time: y_k = c_k S b + T y_(k + 1) - y_(k + 2), where T is S K S with its spectrum moved to [-2,
 * 2].
 */
public final class ClenshawRecurrence {
  private final ClenshawStep step = ClenshawStep.best();
  private final ChebyshevSeries series;
  private final double[] scale;
  private final Rows t;

  public ClenshawRecurrence(
      SparseMatrix K, double[] scale, ChebyshevSeries series, double low, double high) {
    Diagnosis.requireFinite(K);
    this.series = series;
    this.scale = scale;
    Rows s = Rows.scaled(K, scale);
    double factor = high > low ? 4 / (high - low) : 0;
    t =
        Rows.build(
            s.rows(),
            s.columns,
            s.entries(),
            (i, entries) -> {
              double diagonal = -(low + high) / 2;
              for (int k = s.start[i]; k < s.start[i + 1]; k++) {
                if (s.column[k] == i) {
                  diagonal += s.value[k];
                } else {
                  entries.append(s.column[k], factor * s.value[k]);
                }
              }
              entries.append(i, factor * diagonal);
            });
  }

  public Block apply(Block b) {
    if (b.rows() != scale.length) {
      throw InvalidInputException.of(
          "A block of %s rows does not fit an operator on %s unknowns.", b.rows(), scale.length);
    }
    Block result = new Block(b.rows(), b.columns());
    t.chunks().forEachJob(b.stride() / WIDTH, strip -> applyToStrip(b, strip * WIDTH, result));
    return result;
  }

  private void applyToStrip(Block b, int firstColumn, Block result) {
    int n = scale.length;
    double[] load = new double[Math.addExact(Math.multiplyExact(n, WIDTH), MARGIN)];
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < WIDTH; j++) {
        load[MARGIN + WIDTH * i + j] = scale[i] * b.get(i, firstColumn + j);
      }
    }
    double[][] y = {new double[load.length], new double[load.length]};
    for (int k = series.degree(); k > 0; k--) {
      advance(series.coefficient(k), load, y[(k + 1) % 2], y[k % 2]);
    }
    // The last step takes T / 2.
    for (int at = 0; at < load.length; at++) {
      y[1][at] /= 2;
    }
    advance(series.coefficient(0), load, y[1], y[0]);
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < WIDTH; j++) {
        result.set(i, firstColumn + j, scale[i] * y[0][MARGIN + WIDTH * i + j]);
      }
    }
  }

  private void advance(double c, double[] load, double[] x, double[] y) {
    t.chunks().forEach((chunk, from, to) -> step.run(t, from, to, c, load, x, y));
  }
}
