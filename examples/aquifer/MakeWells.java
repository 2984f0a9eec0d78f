import static org.whittle.Whittle.*;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.whittle.io.CsvFiles;
import org.whittle.study.Quantity;

/**
 * Makes Aquifer.java's synthetic wells from one known field, and prints that field's true answers.
 * The argument is the table to write.
 */
public class MakeWells {
  public static void main(String[] args) {
    var mesh = refine(refine(refine(readMesh("examples/aquifer/site.msh"))));
    var V = functionSpace(mesh, "P", 1);
    var truth = matern(1, 900).withMean(Math.log(200)).on(V).sample(/* seed= */ 7, 0);

    var random = new Random(7);
    List<List<?>> wells = new ArrayList<>();
    while (wells.size() < 60) {
      double[] x = {random.nextInt(3050), random.nextInt(2100)};
      if (mesh.locator().find(x).isPresent()) {
        double measured = Math.exp(truth.at(x) + 0.2 * random.nextGaussian());
        String name = "synthetic-" + (wells.size() + 1);
        wells.add(List.of(name, (int) x[0], (int) x[1], Math.round(10 * measured) / 10.0));
      }
    }
    CsvFiles.write(Path.of(args[0]), List.of("well", "x", "y", "transmissivity"), wells);

    var flow =
        logNormalDiffusion().withHead(onBoundary("hills"), 42).withHead(onBoundary("river"), 35);
    var head = flow.solve(truth);
    System.out.println("flow\thead");
    System.out.println(
        flow.fluxThrough(onBoundary("hills")).of(truth, head)
            + "\t"
            + Quantity.valueAt(1500, 1000).of(truth, head));
  }
}
