package org.whittle.study.internal.run;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.whittle.study.Tally;

/**
 * A digest of a task's first samples. A resumed run computes them again, which shows whether it is
 * the same computation, even where that is defined by a user's own code.
 *
 * @param checksum the CRC-32C of all the means
 * @param means the means of evenly spaced rows
 */
public record FirstSamples(long samples, int rows, int checksum, List<Double> means) {
  private static final int MOST_ROWS = 256;

  static FirstSamples of(Tally tally) {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * tally.size());
    bytes.asDoubleBuffer().put(tally.arrays().get(0));
    CRC32C crc = new CRC32C();
    crc.update(bytes);
    int count = Math.min(MOST_ROWS, tally.size());
    List<Double> means = new ArrayList<>();
    for (long k = 0; k < count; k++) {
      means.add(tally.mean((int) (k * tally.size() / count)));
    }
    return new FirstSamples(tally.count(), tally.size(), (int) crc.getValue(), means);
  }

  /** Whether the two differ by no more than another processor or solver would explain. */
  boolean isCloseTo(FirstSamples other) {
    return agrees(other, 1e-7, 1e-9);
  }

  /** Whether the two differ by no more than a better quadrature rule would explain. */
  boolean resembles(FirstSamples other) {
    return agrees(other, 0.01, 1e-4);
  }

  private boolean agrees(FirstSamples other, double relative, double ofLargest) {
    double largest = means.stream().mapToDouble(Math::abs).max().orElse(0);
    return rows == other.rows
        && IntStream.range(0, means.size())
            .allMatch(
                k ->
                    Math.abs(means.get(k) - other.means.get(k))
                        <= relative * Math.abs(means.get(k)) + ofLargest * largest);
  }
}
