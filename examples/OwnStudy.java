import static org.whittle.Whittle.*;

import java.nio.file.Path;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.report.StudyReport;
import org.whittle.space.FunctionSpace;

/**
 * The convergence study for weak forms of your own: a layered operator, and diffusion with decay.
 */
public class OwnStudy {
  public static void main(String[] args) {
    var result =
        convergenceStudy(unitIntervalMesh(4))
            .withField(spde(0.75).withOperator(OwnStudy::operator))
            .withSolution(OwnStudy::concentration)
            .withDegrees(1, 2)
            .withLevels(0, 5)
            .withReference(8)
            .run(sampling(200));

    System.out.println(StudyReport.text(result));
    StudyReport.write(
        Path.of(args.length > 0 ? args[0] : "whittle-out/own-study"),
        result,
        "whittle run examples/OwnStudy.java");
  }

  /** L in L^beta T = white noise. */
  static Form operator(FunctionSpace V) {
    var stiffness = inner(grad(trialFunction(V)), grad(testFunction(V)));
    return expression(V.mesh(), "1 + x").times(stiffness).times(dx);
  }

  /** Solves -div(exp(T) grad c) + 5 c = 0, with c = 1 on the left. */
  static FeFunction concentration(FeFunction T) {
    var V = T.space();
    var c = trialFunction(V);
    var v = testFunction(V);
    var a = exp(T).times(inner(grad(c), grad(v))).plus(c.times(v).times(5)).times(dx);
    return solve(a, v.times(0).times(dx), dirichletBC(V, 1.0, onBoundary("left")));
  }
}
