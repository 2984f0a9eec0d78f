import static org.whittle.Whittle.*;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.whittle.io.CsvFiles;
import org.whittle.study.Checkpoint;

/** Writes the files that ReleasedFilesTest reads, and the checkpoint of a script. */
public class Write {
  public static void main(String[] args) {
    var square =
        unitSquareMesh(2, 2)
            .withFacetTag(7, "entrée nord", onBoundary(x -> near(x[1], 1)))
            .withCellTag(0, "clay", x -> x[0] < 0.51);
    var meshes =
        Map.of("interval", unitIntervalMesh(3), "square", square, "cube", unitCubeMesh(1, 1, 1));
    for (var mesh : meshes.entrySet()) {
      for (String format : List.of(".msh", ".vtu", ".xdmf")) {
        write("files/" + mesh.getKey() + format, mesh.getValue());
      }
    }
    var cubic = interpolate(expression(square, "(1 + x + 2*y)^3"), functionSpace(square, "P", 3));
    var functions =
        Map.of(
            "cubic", cubic,
            "step",
                interpolate(expression(square, "x < 0.5 ? 1 : 10"), functionSpace(square, "DG", 0)),
            "broken",
                project(expression(square, "x < 0.5 ? y : 2 - x"), functionSpace(square, "DG", 1)),
            "lumped", interpolate(expression(square, "x*y"), functionSpace(square, "KMV", 2)),
            "vector",
                interpolate(
                    grad(expression(square, "x*x*y")), vectorFunctionSpace(square, "P", 2)));
    var cube = meshes.get("cube");
    var solid = interpolate(expression(cube, "x*y*z + y^3"), functionSpace(cube, "P", 3));
    for (String format : List.of(".vtu", ".xdmf")) {
      write("files/functions" + format, functions);
      write("files/cubic" + format, Map.of("cubic", cubic));
      write("files/solid" + format, Map.of("solid", solid));
    }
    write("files/cubic.csv", Map.of("cubic", cubic));
    CsvFiles.write(
        Path.of("files/table.csv"),
        List.of("well", "depth, m"),
        List.of(
            List.of("a \"deep\" one", 1234.567), List.of("=b", -1e-300), List.of("c,d", 1.0 / 3)));

    var V = functionSpace(unitIntervalMesh(2), "P", 1);
    var u = trialFunction(V);
    var v = testFunction(V);
    write("files/symmetric.mtx", assembleMatrix(u.times(v).times(dx)));
    write("files/general.mtx", assembleMatrix(grad(u).get(0).times(v).times(dx)));

    try (var checkpoint =
        Checkpoint.open(Path.of("files/script.checkpoint"), Map.of("site", "north"))) {
      for (double beta : new double[] {0.8, 1}) {
        fieldStatistics(spde(beta), V, sampling(40).withCheckpoint(checkpoint));
      }
    }
    for (double beta : new double[] {0.8, 1}) {
      System.out.println(fieldStatistics(spde(beta), V, sampling(100)).meanSquareNorm().mean());
    }
  }
}
