package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.InvalidInputException;

class TableTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x,Höhe m\n1.5,2\n-1234.25,\n",
        "\"x\",\"Höhe m\"\r\n\"1.5\",\"2\"\r\n\"-1,234.25\",NA\r\n",
        " X ; HÖHE_M \r1,5;2\r-1.234,25;n/a\r",
        "sep=;\nx;höhe m\n1,5;2,0\n-1\u00a0234,25;#N/A",
        "well\tx\tHöhe m\nA 1\t1.5\t2\nB 2\t-1234.25\t\n",
        "Wells, 2020\n\nsurveyed by boat\nx,Höhe m,\n,,\n1.5,2,\n\n-1234.25,NaN,\n\n",
        "Wells of 2020;;\nname;x;Höhe m\n;(m);(m)\nA;1,5;2\nB;-1234,25;-\nTotal;-1232,75;2\n",
        "# made by a script\n# x Höhe_m\n 1.5e0   2\n-1234.25 nan\n",
        ",x,Höhe m\n0,1.5,2\n# checked\n1,-1234.25,\n",
        "\"x\" \"Höhe m\"\n\"1\" 1.5 2\n\"2\" -1234.25 NA\n",
        "x|note|Höhe m\n1.5|\"a|b\nc\"|2\n-1234.25|5\" pipe\n"
      })
  void ordinaryFormsGiveTheSameNumbers(String text) {
    for (String charset : List.of("UTF-8", "UTF-16", "UTF-16LE", "windows-1252", "marked")) {
      byte[] bytes =
          charset.equals("marked")
              ? ("\ufeff" + text).getBytes(StandardCharsets.UTF_8)
              : text.getBytes(Charset.forName(charset));
      Table table = Fixtures.quietly(() -> Table.read(Fixtures.write(folder, "t.csv", bytes)));
      assertThat(table.numbers("x")).containsExactly(1.5, -1234.25);
      assertThat(table.numbers("höhem")).containsExactly(2, Double.NaN);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0,1\n2.5,3\n", "0 1\n2.5\t3", "Outline\n0;1\n2,5;3\n"})
  void aTableNeedsNoHeader(String text) {
    Table table = read(text);
    assertThat(table.hasHeader()).isFalse();
    assertThat(table.columns()).containsExactly("1", "2");
    assertThat(table.numbers("1")).containsExactly(0, 2.5);
  }

  @Test
  void spacesSeparateColumnsBeforeTheyGroupDigits() {
    assertThat(read("100 200\n300 400\n").numbers("2")).containsExactly(200, 400);
    assertThat(read("head value\n1.5\n2\n").numbers("head value")).containsExactly(1.5, 2);
  }

  @Test
  void rowsAreNumberedAsInASpreadsheet() {
    assertThat(read("Title\n\nx,y\n1,2\n\n3,4\n").where(1)).endsWith("t.csv, row 6");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      x,y/1.234,2/5,6         | 1.234
      x;y/1,234;2/5;6         | 1.234
      x;y/1.234;2/5;6         | 1.234
      x;y/1.234;2/1.000,5;6   | 1234
      x,y/"1,234",2/"1,000.5",6 | 1234
      """)
  void theRestOfTheTableDecidesWhatAMarkMeans(String text, double first) {
    assertThat(read(text.replace('/', '\n')).numbers("x")[0]).isEqualTo(first);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      x,y/1,2/<0.5,3/4,5     | row 3: "<0.5" in column "x" is not a number
      x,y/one,2/3,4/5,6      | row 2: "one"
      x,y/1,2/1e999,3        | row 3: "1e999" in column "x" is too large
      x,y/"1,234",2/5,6      | row 2: "1,234" in column "x" is ambiguous
      x;y/1.234;2,5/5;6      | row 2: "1.234" in column "x" is ambiguous
      x,y/1,5,2,5/3,5,4,5    | no header
      x,y/1,2/3,5,4          | row 3: there are 3 values
      x y/1 2/3/4 5          | row 3: there are 1 values
      x,y/1,2/"3,4/5,6       | row 3: a quotation mark
      w,x,y/A,1,2/",3,4/",5,6/B,7,8        | line 3: a quotation mark opens a cell that swallows the rows up to line 4
      x;y;w/1;2;"Oak/3;4;Elm/5;6;Ash"/7;8;Yew | line 2: a quotation mark
      x,y,w/1,2,"a/b"/3,4,"/5,6,"          | line 4: a quotation mark
      w x y/A 1 2/" 3 4/" 5 6/B 7 8        | line 3: a quotation mark
      a,b,x,y/A,B,1,2/",",3,4              | line 3: a quotation mark
      X,y, X /1,2,3          | columns 1 and 3
      east,north/1,2         | Its columns are "east", "north"
      //                     | is empty
      """)
  void whatIsWrongOrAmbiguousIsNamed(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('/', '\n')).numbers("x"))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("t.csv", message);
  }

  @Test
  void dittoMarksLoseNoRows() {
    assertThatThrownBy(() -> Table.read(Fixtures.resource("foreign/ditto.csv")))
        .hasMessageContaining("ditto.csv, line 3");
  }

  @Test
  void aNoteMayHaveSeveralLines() {
    assertThat(read("x,note,y,v\n1,\"dry, deep, old,\nsince 1990, 3\",2,5\n3,,4,6\n").numbers("v"))
        .containsExactly(5, 6);
  }

  @Test
  void writtenTextIsNeverAFormula() {
    Path path = folder.resolve("t.csv");
    CsvFiles.write(
        path,
        List.of("=name", "x"),
        List.of(
            List.of("@SUM(A1)", -0.1),
            List.of(" +a,b", 1e-300),
            List.of("a;-b", Double.NaN),
            Arrays.asList("-3", null)));
    assertThat(path).hasContent("'=name,x\n'@SUM(A1),-0.1\n\"' +a,b\",1.0E-300\na;'-b,NaN\n-3,\n");
    assertThat(Table.read(path).numbers("x")).containsExactly(-0.1, 1e-300, Double.NaN, Double.NaN);
  }

  private Table read(String text) {
    return Table.read(Fixtures.write(folder, "t.csv", text));
  }
}
