import static org.whittle.Whittle.*;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.whittle.io.CsvFiles;

/**
 * Makes the tutorial's synthetic boreholes from one known field, and prints that field's drawdown
 * at the farm. The argument is the table to write.
 */
public class MakeBoreholes {
  public static void main(String[] args) {
    var mesh = refine(refine(refine(readMesh("examples/aquifer/site.msh"))));
    var V = functionSpace(mesh, "P", 1);
    var truth =
        matern(1, 900).withSigma(0.7).withMean(Math.log(200)).on(V).sample(/* seed= */ 7, 0);
    var flow =
        logNormalDiffusion()
            .withHead(onBoundary("hills"), 42)
            .withHead(onBoundary("river"), 35)
            .withSource(0.0003);
    var head = flow.solve(truth);

    var random = new Random(7);
    List<List<?>> rows = new ArrayList<>();
    while (rows.size() < 60) {
      double[] x = {random.nextInt(3050), random.nextInt(2100)};
      if (mesh.locator().find(x).isPresent()) {
        long tested = Math.round(Math.exp(truth.at(x) + 0.2 * random.nextGaussian()));
        double level = Math.round(100 * (head.at(x) + 0.15 * random.nextGaussian())) / 100.0;
        String name = "synthetic-" + (rows.size() + 1);
        rows.add(List.of(name, (int) x[0], (int) x[1], rows.size() < 40 ? tested : "", level));
      }
    }
    CsvFiles.write(Path.of(args[0]), List.of("borehole", "x", "y", "transmissivity", "head"), rows);

    var pumped = flow.withWell(-1000, 1500, 1000).solve(truth);
    System.out.println(head.at(1800, 1100) - pumped.at(1800, 1100));
  }
}
