package org.whittle.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.core.InvalidInputException;

class BadMeshFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      2.msh      | 2.2 0 8             | 3.0 0 8                      | line 2  | version 3
      2.msh      | 30 1 1 0            | 30 1 nan 0                   | line 12 | finite
      2.msh      | 30 1 1 0            | 30 1,5 1 0                   | line 12 | with a point
      2.msh      | 30 1 1 0            | 2 1 1 0                      | line 12 | twice
      2.msh      | 30 1 1 0            | 30 2 0 0                     | line 17 | degenerate
      2.msh      | 1 1 2 30            | 1 1 2 31                     | line 17 | node 31
      2.msh      | 1 1 2 30            | 1 1 2 30 1                   | line 17 | number of values
      2.msh      | 1 2 2 7             | 1 200 2 7                    | line 17 | type 200
      2.msh      | $EndElements        | ``                           | line 20 | cut short
      4.msh      | 2 1 0 4             | 2 1 0 2000000000             | line 15 | twice
      4.msh      | 1 2 1 2             | 1 2000000000 1 2             | line 21 | promises 2000000000
      4.msh      | $EndComments        | ``                           | line 23 | $Comments
      a.xml      | vertices size="4"   | vertices size="2000000000"   | line 6  | holds 4
      a.xml      | v2="3"              | v2="4"                       | line 9  | point 4
      a.xml      | index="3"           | index="2"                    | line 5  | twice
      a.xml      | cell_index="1"      | cell_index="2"               | line 12 | not in
      a.xml      | </dolfin>           | ``                           | line 15 | cut short
      a.xdmf     | "4 2"               | "900000000 2"                | line 8  | holds 8
      a.xdmf     | @Name="cells"       | @Name="c"                    | line 7  | finds nothing
      a.xdmf     | Name="cells" Dim    | Name="cells" Reference="/Xdmf/Domain/DataItem" Dim | line 7 | circle
      a.xdmf     | <xi:include         | <xi:include href="b.xml"     | line 11 | not included
      a.xdmf     | >7 7<               | ` Format="HDF">b.h5:/v<`     | line 13 | b.h5
      a.xdmf     | >7 7<               | ` Format="HDF">a.xdmf:/v<`   | line 13 | cannot read
      a.xdmf     | []                  | [<!ENTITY e SYSTEM "b.txt">] | line 2  | external entity
      a.vtk      | POINTS 4            | POINTS 2000000000            | line 11 | expected a number
      a.vtk      | 0 3 6               | 0 7 6                        | cell 0  | offset
      a.vtk      | 5 5                 | 5 42                         | cell 1  | type 42
      image.vtk  | DIMENSIONS 2 2 1    | DIMENSIONS 9999 9999 9999    | grid    | 200000000
      pieces.vtu | NumberOfPoints="3"  | NumberOfPoints="2000000000"  | line 2  | holds 9
      pieces.vtu | >0 1 2<             | >0 1 -1<                     | cell 0  | point -1
      """)
  void faultsAreNamedWithTheirPlace(
      String name, String sound, String faulty, String place, String cause) {
    assertThat(Squares.texts().get(name)).contains(sound);
    assertRefused(
        Fixtures.write(folder, name, Squares.texts().get(name).replace(sound, faulty)),
        name,
        place,
        cause);
  }

  @Test
  void missingEmptyAndUnknownFiles() {
    assertRefused(folder.resolve("none.msh"), "none.msh", "does not exist");
    assertRefused(Fixtures.write(folder, "a.stl", "solid"), "a.stl", ".msh", ".xdmf");
    Squares.texts()
        .keySet()
        .forEach(name -> assertRefused(Fixtures.write(folder, name, ""), name, "line 1"));
  }

  @Test
  void aBinaryHeaderThatPromisesTooMuch() throws IOException {
    Squares.binaries()
        .forEach(
            (name, bytes) -> {
              String text = new String(bytes, StandardCharsets.ISO_8859_1);
              String inflated =
                  text.replace("Points=\"4\"", "Points=\"80000000\"")
                      .replace("$Nodes\n4\n", "$Nodes\n2000000000\n")
                      .replace("POINTS 4", "POINTS 2000000000");
              assertRefused(
                  Fixtures.write(
                      folder,
                      name,
                      (inflated.equals(text) ? text.substring(0, text.length() - 20) : inflated)
                          .getBytes(StandardCharsets.ISO_8859_1)),
                  name);
            });
  }

  @Test
  void damagedHeavyDataIsNamed() throws IOException {
    Path document = Files.copy(Fixtures.resource("version1.xdmf"), folder.resolve("a.xdmf"));
    byte[] sound = Files.readAllBytes(Fixtures.resource("version1.h5"));
    Fixtures.write(folder, "version1.h5", Arrays.copyOf(sound, sound.length / 2));
    assertRefused(document, "a.xdmf, line", "version1.h5");
  }

  @Test
  void unpackingIsLimited() throws IOException {
    Path path = folder.resolve("a.xml.gz");
    try (var out = new GZIPOutputStream(Files.newOutputStream(path))) {
      out.write("<dolfin>".getBytes(StandardCharsets.UTF_8));
      byte[] blanks = " ".repeat(1 << 20).getBytes(StandardCharsets.UTF_8);
      for (int k = 0; k < 48; k++) {
        out.write(blanks);
      }
    }
    assertRefused(path, "200 times");
  }

  @Test
  void entitiesDoNotMultiplyWithoutEnd() {
    String entities =
        IntStream.range(1, 10)
            .mapToObj(k -> "<!ENTITY e" + k + " '" + ("&e" + (k - 1) + ";").repeat(10) + "'>")
            .collect(Collectors.joining());
    assertRefused(
        Fixtures.write(
            folder,
            "a.xdmf",
            "<!DOCTYPE Xdmf [<!ENTITY e0 '0 '>" + entities + "]><Xdmf>&e9;</Xdmf>"),
        "limit");
  }

  @Test
  void heavyDataOutsideTheFolderIsNotRead() throws IOException {
    Fixtures.write(folder, "private.bin", new byte[64]);
    Path inner = Files.createDirectory(folder.resolve("inner"));
    for (String name : List.of("../private.bin", folder.resolve("private.bin").toString())) {
      assertRefused(
          Fixtures.write(
              inner, "a.xdmf", Squares.XDMF.replace(">7 7<", " Format='Binary'>" + name + "<")),
          "not in this file's folder");
    }
  }

  /** Whatever is done to a file, it is read or refused by name, and nothing is printed. */
  @Test
  void damagedFilesAreReadOrRefused() throws IOException {
    Map<String, byte[]> seeds = Mutations.seeds();
    List<String> names = List.copyOf(seeds.keySet());
    Random random = new Random(5);
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream err = System.err;
    System.setErr(new PrintStream(printed, true, StandardCharsets.UTF_8));
    int refused = 0;
    try {
      for (int trial = 0; trial < 1500; trial++) {
        String name = names.get(random.nextInt(names.size()));
        try {
          Mutations.read(Fixtures.write(folder, name, Mutations.mutate(seeds.get(name), random)));
        } catch (InvalidInputException e) {
          assertThat(e).hasMessageContaining(name);
          refused++;
        }
      }
    } finally {
      System.setErr(err);
    }
    assertThat(refused).isBetween(500, 1490);
    assertThat(printed.toString(StandardCharsets.UTF_8)).isEmpty();
  }

  private static void assertRefused(Path path, String... words) {
    assertThatThrownBy(() -> Fixtures.read(path))
        .as("%s", path)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(words);
  }

  @Test
  void percentSignsInNamesAndContentReachTheMessage(@TempDir Path place) throws IOException {
    Path file = Files.writeString(place.resolve("50%d.xml"), "<dolfin><mesh dim='%s'/></dolfin>");
    assertThatThrownBy(() -> MeshFiles.read(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("50%d.xml, line 1: dim is \"%s\", but");
  }
}
