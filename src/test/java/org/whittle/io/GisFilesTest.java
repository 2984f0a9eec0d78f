package org.whittle.io;

import static org.assertj.core.api.Assertions.*;
import static org.whittle.Whittle.*;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;

/** GDAL and openpyxl wrote the files in {@link #FILES}; its script {@code record} says how. */
class GisFilesTest {
  private static final Path FILES = Path.of("src/test/resources/gis");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"grid.asc", "tiled.tif", "packed.tif", "points.tif"})
  void gdalsRastersLieWhereTheyShould(String name) {
    Raster raster = Raster.read(FILES.resolve(name));
    assertThat(raster).hasToString("a raster of 3 by 2 cells from (100, 200) to (130, 220)");
    assertThat(raster.at(101, 219)).isEqualTo(1.5);
    assertThat(raster.at(130, 200)).isEqualTo(-6);
    assertThat(raster.at(115, 205)).isNaN();
    assertThat(raster.at(99, 205)).isNaN();
  }

  @ParameterizedTest
  @ValueSource(strings = {"u.tif", "u.asc"})
  void aFunctionIsMaskedByItsMesh(String name) {
    Mesh mesh =
        Outline.of(List.of(new double[] {0, 0}, new double[] {4, 0}, new double[] {0, 2})).mesh(1);
    FeFunction u = interpolate(expression(mesh, "x * x - 99999 * y"), functionSpace(mesh, "P", 2));
    Raster.of(u, 0.5).withCoordinateSystem("EPSG:28992").write(folder.resolve(name));
    Raster raster = Raster.read(folder.resolve(name));
    assertThat(raster.centres()).hasSize(16);
    for (double[] x : raster.centres()) {
      assertThat(x[0] / 4 + x[1] / 2).isLessThan(1);
      assertThat(raster.at(x[0], x[1])).isCloseTo(x[0] * x[0] - 99999 * x[1], within(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "SRID=28992;POLYGON Z ((0 0 1, 4 0 1, 4 4 1, 0 4 1, 0 0 1), (1 1 0, 2 1 0, 2 2 0, 1 1 0))| 15.5",
        "WKT,id~'POLYGON((0 0,2 0,2 2,0 2,0 0))',1~'MULTIPOLYGON(((2 0,3 0,3 2,2 2)),((5 0,6 0,6 1)))',2| 6.5",
        "{'type':'FeatureCollection','crs':{'type':'name','properties':{'name':'urn:ogc:def:crs:OGC:1.3:CRS84'}},'features':[{'type':'Feature','geometry':null},{'type':'Feature','geometry':{'type':'Polygon','coordinates':[[[0,0],[3,0],[0,2],[0,0]]]}}]}| 3",
        "{'type':'LineString','coordinates':[[0,0],[3,0],[0,2],[0,0]]}| 3",
        "y;x~0;0~0;3~2;0| 3"
      })
  void outlinesEncloseTheirArea(String text, double area) throws IOException {
    assertThat(OutlineFiles.read(file(text)).area()).isEqualTo(area);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "POLYGON((0 0, 2 2, 2 0, 0 2, 0 0))| crosses or touches itself",
        "POLYGON((0 0, 2 2, 2| not sound well-known text",
        "{'type':'Point','coordinates':[0,0]}| holds no polygon",
        "{'type':'Polygon','coordinates':[[[0,0],| not sound GeoJSON"
      })
  void badOutlinesAreRefused(String text, String reason) throws IOException {
    Path path = file(text);
    assertThatThrownBy(() -> OutlineFiles.read(path))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void aGridThatIsCutShortIsRefused() throws IOException {
    Path path = file("ncols 2~nrows 2~xllcenter 0~yllcenter 0~cellsize 1~1 2~3");
    assertThatThrownBy(() -> Raster.read(path)).hasMessageContaining("holds 3 values");
  }

  @Test
  void aWorkbookGivesItsTable() {
    Table table = Table.read(FILES.resolve("wells.xlsx"));
    assertThat(table.columns()).containsExactly("well", "x", "y", "k", "drilled");
    assertThat(table.numbers("k")).containsExactly(1.234, Double.NaN, 3e-7);
    assertThat(table.cells(0)).containsExactly("007", "100", "200.5", "1.234", "2021-03-04");
    assertThat(table.where(2)).endsWith("row 7");
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("file"), text.replace('~', '\n').replace('\'', '"'));
  }
}
