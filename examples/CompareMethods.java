import static org.whittle.Whittle.*;

import java.util.List;
import java.util.Locale;

/** The cost and the error of the three ways to apply a fractional power, for one noise. */
public class CompareMethods {
  public static void main(String[] args) {
    var V = functionSpace(unitSquareMesh(32, 32), "P", 1);
    var model = spde(0.75).withKappa(0.5);
    var exact = model.withOptions(fractionalOptions().withTolerance(1e-13)).on(V).sample(1, 0);

    System.out.println("method\tsolves\terror");
    for (String method : List.of("best", "clenshaw-lord", "sinc")) {
      var field = model.withOptions(fractionalOptions().withMethod(method)).on(V);
      double error = errorNorm(exact, field.sample(1, 0), L2) / norm(exact, L2);
      System.out.printf(
          Locale.ROOT, "%s\t%d\t%.2e%n", method, field.summary().orElseThrow().solves(), error);
    }
  }
}
