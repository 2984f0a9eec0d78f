import static org.whittle.Whittle.*;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.whittle.report.Plot;

/**
 * Iniguez Ordonez's Figure 2.1: one path of (-Laplace)^(5/8) T = W for the Clenshaw-Lord orders 3,
 * 4 and 5, with each one's distance from the accurate path. The argument is the pictures' folder.
 */
public class ThesisPaths {
  public static void main(String[] args) {
    var V = functionSpace(unitIntervalMesh(2048), "P", 1);
    var model = spde(5 / 8.0);
    var accurate = model.on(V).sample(/* seed= */ 1, /* index= */ 0);

    String folder = args.length > 0 ? args[0] : ".";
    System.out.println("order\tdistance");
    for (int m = 3; m <= 5; m++) {
      var options = fractionalOptions().withMethod("clenshaw-lord").withOrder(m);
      var path = model.withOptions(options).on(V).sample(1, 0);
      Plot.paths("alpha 5/4 on 2048 cells", Map.of("m = " + m, path))
          .write(Path.of(folder, "path" + m + ".png"));
      System.out.printf(Locale.ROOT, "%d\t%.5f%n", m, errorNorm(accurate, path, L2));
    }
  }
}
