import static org.whittle.Whittle.*;

import java.util.Locale;
import org.whittle.study.Diffusion;

/**
 * Iniguez Ordonez's study for alpha 5/4, on 2^6 to 2^9 cells against 2^11. The order 3 smooths the
 * field, whose rate is then far above the 0.75 of theory.
 */
public class ThesisStudy {
  public static void main(String[] args) {
    var options = fractionalOptions().withMethod("clenshaw-lord").withOrder(3);
    var result =
        convergenceStudy(unitIntervalMesh(1))
            .withField(spde(5 / 8.0).withOptions(options))
            .withSolution(logNormalDiffusion().withCoefficient(Diffusion.Coefficient.NODAL))
            .withDegrees(1)
            .withLevels(6, 9)
            .withReference(11)
            .run(sampling(100));

    System.out.println("quantity\tcomparison\trate\ttheory");
    for (var r : result.rates()) {
      System.out.printf(
          Locale.ROOT, "%s\t%s\t%.2f\t%.2f%n", r.quantity(), r.comparison(), r.rate(), r.theory());
    }
  }
}
