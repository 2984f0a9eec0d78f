package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.InvalidInputException;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;

class MatrixFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      coordinate real general/% note//2 2 3/1 2 .5/2 1 1D1/1 2 1 | 0 1.5 10 0
      Coordinate Integer Symmetric/2 2 2/1 1 4/2 1 -1            | 4 -1 -1 0
      coordinate pattern general/2 2 1/2 1                       | 0 0 1 0
      coordinate real skew-symmetric/2 2 1/2 1 3                 | 0 -3 3 0
      array real general/2 2/1/2/3/4                             | 1 3 2 4
      array real symmetric/2 2/1/2/3                             | 1 2 2 3
      """)
  void everyKindOfStorage(String body, String byRows) {
    SparseMatrix matrix = read(body);
    assertThat(
            new double[] {matrix.get(0, 0), matrix.get(0, 1), matrix.get(1, 0), matrix.get(1, 1)})
        .containsExactly(
            Arrays.stream(byRows.split(" ", -1)).mapToDouble(Double::parseDouble).toArray());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      coordinate complex general/1 1 1/1 1 1 1     | line 1: the header has "complex"
      coordinate real general/2 2 1/0 1 1          | line 3: the row is 0
      coordinate real general/2 2 2000000000/1 1 1 | promises more
      coordinate real general/2 2 1/1 1 1/2 2 1    | line 4: there are more entries
      coordinate real general/2 2 1/1 1 NaN        | line 3: the entry is NaN
      coordinate real symmetric/2 2 2/1 2 1/2 1 1  | line 4: a symmetric file stores one triangle
      """)
  void faultsAreNamed(String body, String message) {
    assertThatThrownBy(() -> read(body))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyDigitSurvives(boolean symmetric) throws IOException {
    Random random = new Random(6);
    Triplets triplets = new Triplets(9, 9);
    random
        .ints(30, 0, 81)
        .forEach(
            k ->
                triplets.add(
                    k / 9, k % 9, Math.scalb(random.nextGaussian(), random.nextInt(-900, 900))));
    SparseMatrix matrix =
        symmetric
            ? triplets.toMatrix().plus(1, triplets.toMatrix().transpose())
            : triplets.toMatrix();
    Path path = folder.resolve("a.mtx");
    MatrixFiles.write(path, matrix);
    assertThat(Files.readAllLines(path).get(0)).endsWith(symmetric ? "symmetric" : "general");
    assertThat(MatrixFiles.read(path).values()).containsExactly(matrix.values());
    assertThat(MatrixFiles.read(path).pattern().columnIndices())
        .containsExactly(matrix.pattern().columnIndices());
  }

  private SparseMatrix read(String body) {
    return MatrixFiles.read(
        Fixtures.write(folder, "a.mtx", "%%MatrixMarket matrix " + body.replace('/', '\n')));
  }
}
