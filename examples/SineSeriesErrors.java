import static org.whittle.Whittle.*;

import java.util.Locale;
import org.whittle.study.SineSeriesStudy;

/**
 * Bolin, Kirchner and Kovacs's two studies for (0.25 - Laplace)^(3/8) u = W on the unit interval:
 * the strong error falls as h^0.25, and the error of the second moment as h^0.5.
 */
public class SineSeriesErrors {
  public static void main(String[] args) {
    var study = SineSeriesStudy.of(/* dim= */ 1, /* beta= */ 3 / 8.0).withGrids(128, 3);
    var strong = study.strongErrors(sampling(64));
    var weak = study.weakErrors(sampling(64));

    System.out.println("cells\tnodes\tstrong\tweak");
    for (int l = 0; l < 3; l++) {
      var level = strong.levels().get(l);
      System.out.printf(
          Locale.ROOT,
          "%d\t%d\t%.5f\t%.5f%n",
          level.cells(),
          level.solves(),
          level.nodal().mean(),
          weak.levels().get(l).error().mean());
    }
    System.out.printf(
        Locale.ROOT, "rate\t-\t%.3f\t%.3f%n", strong.nodalRate().mean(), weak.rate().mean());
  }
}
