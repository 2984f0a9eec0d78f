import static org.whittle.Whittle.*;

import java.nio.file.Path;
import java.util.List;
import org.whittle.field.Boundary;

/**
 * A Matern field as a Markov field, on P1 and on the second-order lumped triangle, with the same
 * mesh. It compares their covariances with the exact one, and given a folder writes the precisions.
 */
public class MarkovPrecision {
  public static void main(String[] args) {
    var mesh = unitSquareMesh(16, 16);
    var model = matern(1, Math.sqrt(8) / 16).withBoundary(Boundary.NEUMANN);
    double[] from = {0.5, 0.5};
    double[] to = {0.625, 0.5};

    for (int degree : List.of(1, 2)) {
      var field = markov(model).on(functionSpace(mesh, "KMV", degree));
      var Q = field.precision();
      System.out.println("degree " + degree + ": " + Q + ", " + Q.pattern().entries() + " entries");
      System.out.println("covariance " + degree + " = " + field.covarianceWith(from).at(to));
      System.out.println("a sample there = " + field.sample(/* seed= */ 1, 0).at(to));
      if (args.length > 0) {
        write(Path.of(args[0], "precision" + degree + ".mtx").toString(), Q);
      }
    }
    System.out.println("Matern = " + model.covariance(from, to));
  }
}
