import static org.whittle.Whittle.*;

import java.util.Random;
import java.util.stream.Stream;
import org.whittle.field.Measurements;

/** Estimates a field from synthetic measurements, maps it, and compares the map with the truth. */
public class Krige {
  public static void main(String[] args) {
    // The synthetic truth is one sample of a Matern field, measured at 150 places with noise 0.2.
    var V = functionSpace(unitSquareMesh(100, 100), "P", 1);
    var truth = matern(1.5, 0.5).withMean(3).on(V).sample(/* seed= */ 1, 0);
    var random = new Random(1);
    var wells = Stream.generate(() -> random.doubles(2).toArray()).limit(150).toList();
    var values =
        wells.stream().mapToDouble(x -> truth.at(x) + 0.2 * random.nextGaussian()).toArray();

    var model = estimateMatern(Measurements.of(wells, values)).withNu(1.5).fit().model();
    System.out.println("range = " + model.prior().range());
    System.out.println("noise = " + model.noise());

    double[] site = {0.5, 0.5};
    var kriging = krige(model, site);
    System.out.println("truth = " + truth.at(site));
    System.out.println("mean = " + kriging.predict(site).mean());
    System.out.println("sd = " + kriging.predict(site).sd());
    plot(args.length > 0 ? args[0] : "mean.png", kriging.mean());
  }
}
