import static org.whittle.Whittle.*;

import java.util.Locale;
import org.whittle.study.WeakErrors;

/**
 * The weak errors of a functional of your own: the expected integral of exp(u), where (0.25 -
 * Laplace)^(3/8) u = 1 + W on the unit interval. They fall as h^(4 beta - d), which is h^0.5.
 */
public class WeakErrorOfFunctional {
  public static void main(String[] args) {
    var model =
        spde(3 / 8.0)
            .withKappa(0.5)
            .withSource(constant(1))
            .withOptions(fractionalOptions().withMethod("sinc"));
    var coarsest = functionSpace(unitIntervalMesh(64), "P", 1);
    var errors =
        WeakErrors.of(
            model, coarsest, /* levels= */ 4, u -> assembleScalar(exp(u).times(dx)), sampling(500));

    System.out.println("h\tvalue\terror\tstandardError");
    for (var level : errors.levels()) {
      System.out.printf(
          Locale.ROOT,
          "%.5f\t%.4f\t%.5f\t%.5f%n",
          level.h(),
          level.value().mean(),
          level.error().mean(),
          level.error().standardError());
    }
    System.out.printf(
        Locale.ROOT, "rate\t-\t%.3f\t%.3f%n", errors.rate().mean(), errors.rate().standardError());
  }
}
