import static org.whittle.Whittle.*;

import org.whittle.field.Boundary;
import org.whittle.form.FeFunction;
import org.whittle.study.Quantity;

/**
 * The log-normal diffusion as your own weak form, on all cores. Arguments: a mesh and a sample
 * count.
 */
public class OwnMonteCarlo {
  public static void main(String[] args) {
    var mesh = readMesh(args.length > 0 ? args[0] : "square:32");
    var field = matern(/* nu= */ 0.5, /* range= */ 0.2).withBoundary(Boundary.NEUMANN);
    var samples = sampling(args.length > 1 ? Integer.parseInt(args[1]) : 1000);

    var result =
        monteCarlo(
            field,
            functionSpace(mesh, "P", 1),
            OwnMonteCarlo::pressure,
            Quantity.integral(),
            samples);

    System.out.println("mean\tstandard_error");
    System.out.println(result.estimate().mean() + "\t" + result.estimate().standardError());
  }

  static FeFunction pressure(FeFunction T) {
    var V = T.space();
    var u = trialFunction(V);
    var v = testFunction(V);
    var conductivity = T.map(Math::exp);
    return solve(
        conductivity.times(inner(grad(u), grad(v))).times(dx),
        v.times(dx),
        dirichletBC(V, 0.0, onBoundary()));
  }
}
