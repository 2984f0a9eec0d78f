import static org.whittle.Whittle.*;

import java.nio.file.Path;
import java.util.List;
import org.whittle.field.MaternEstimator.Parameter;
import org.whittle.report.MonteCarloReport;
import org.whittle.study.Quantity;

/**
 * From a site's mesh and a table of synthetic wells to the flow through the site, with its
 * uncertainty. The argument is the folder for the report.
 */
public class Aquifer {
  public static void main(String[] args) {
    var mesh = refine(refine(readMesh("examples/aquifer/site.msh")));
    var wells =
        readMeasurements("examples/aquifer/synthetic-wells.csv", "transmissivity", "x", "y").log();

    var field = estimateMatern(wells).withNu(1).withFixed(Parameter.NOISE, 0.2).fit().model();
    var flow =
        logNormalDiffusion().withHead(onBoundary("hills"), 42).withHead(onBoundary("river"), 35);
    var quantities = List.of(flow.fluxThrough(onBoundary("hills")), Quantity.valueAt(1500, 1000));

    var result = monteCarlo(field, functionSpace(mesh, "P", 1), flow, quantities, sampling(1000));

    System.out.println(field + "\n" + result);
    MonteCarloReport.write(Path.of(args.length > 0 ? args[0] : "aquifer"), result, "T: " + field);
  }
}
