package org.whittle.io.internal.cells;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LatticeTest {
  /** The expected nodes are VTK 9's GetParametricCoords, times the degree, as xyz digits. */
  @ParameterizedTest
  @CsvSource({
    "1, 4, 0 4 1 2 3",
    "2, 6, 00 60 06 10 20 30 40 50 51 42 33 24 15 05 04 03 02 01 11 41 14 21 31 32 23 13 12 22",
    "3, 2, 000 200 020 002 100 110 010 001 101 011",
    "3, 5, 000 500 050 005 100 200 300 400 410 320 230 140 040 030 020 010 001 002 003 004 401 302 203 104 041 032 023 014 101 301 103 201 202 102 131 113 311 122 212 221 011 013 031 012 022 021 110 130 310 120 220 210 111 211 121 112"
  })
  void nodesAreInVtksOrder(int dim, int degree, String expected) {
    Lattice lattice = new Lattice(dim, degree);
    assertThat(
            IntStream.range(0, lattice.size())
                .mapToObj(
                    n ->
                        Arrays.stream(lattice.barycentric(n))
                            .skip(1)
                            .mapToObj(x -> "" + Math.round(x * degree))
                            .collect(Collectors.joining()))
                .collect(Collectors.joining(" ")))
        .isEqualTo(expected);
  }
}
