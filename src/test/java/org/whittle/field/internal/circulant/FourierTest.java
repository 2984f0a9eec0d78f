package org.whittle.field.internal.circulant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FourierTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 8, 18, 81, 432, 512})
  void bothKernelsGiveTheSumsOfTheDefinitionWithTheSameDigits(int n) {
    double[] x = new SplittableRandom(n).doubles(16L * n, -1, 1).toArray();
    double[] y = transformed(x, new Fourier(n, FourierKernels.PLAIN));
    assertThat(transformed(x, new Fourier(n, FourierKernels.fastest()))).isEqualTo(y);
    for (int j = 0; j < n; j++) {
      int lane = j % 8;
      double real = 0;
      double imaginary = 0;
      for (int k = 0; k < n; k++) {
        double angle = 2 * Math.PI * (j * k % n) / n;
        real += x[16 * k + lane] * Math.cos(angle) - x[16 * k + 8 + lane] * Math.sin(angle);
        imaginary += x[16 * k + lane] * Math.sin(angle) + x[16 * k + 8 + lane] * Math.cos(angle);
      }
      assertThat(y[16 * j + lane]).isCloseTo(real, within(1e-12));
      assertThat(y[16 * j + 8 + lane]).isCloseTo(imaginary, within(1e-12));
    }
  }

  private static double[] transformed(double[] x, Fourier fourier) {
    double[] line = fourier.newLine();
    for (int k = 0; k < x.length / 16; k++) {
      System.arraycopy(x, 16 * k, line, 16 * fourier.position(k), 16);
    }
    fourier.transform(line);
    return line;
  }
}
