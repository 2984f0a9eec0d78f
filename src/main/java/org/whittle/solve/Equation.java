package org.whittle.solve;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.whittle.assembly.DirichletBC;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.FormAlgebra;
import org.whittle.space.FunctionSpace;

/** Solves an equation that is given as text. */
public final class Equation {
  private static final List<String> UNKNOWNS = List.of("u", "p", "r");
  private static final List<String> TESTS = List.of("v", "q", "s");

  private Equation() {}

  /**
   * Solves {@code a == L} or {@code F == 0} in the syntax of {@link Form#parse}: at once if it is
   * linear, and otherwise by {@link Newton} from zero. The unknown is u and the test function v. A
   * mixed space's parts are u, p and r, with v, q and s.
   */
  public static FeFunction solve(
      FunctionSpace space, String text, Map<String, ?> names, List<DirichletBC> conditions) {
    if (space.parts().size() > UNKNOWNS.size()) {
      throw InvalidInputException.of(
          "An equation's text names at most three parts, but %s has more. Use form with your own names.",
          space);
    }
    Function<FeFunction, Form> residual =
        w -> {
          Map<String, Object> all = new HashMap<>(names);
          all.putIfAbsent("mesh", space.mesh());
          for (int k = 0; k < space.parts().size(); k++) {
            if (all.put(UNKNOWNS.get(k), w.parts().get(k)) != null
                || all.put(TESTS.get(k), Expr.testFunction(space).split(space).get(k)) != null) {
              throw InvalidInputException.of(
                  "%s and %s are the unknown and its test function. Give the known functions other names.",
                  UNKNOWNS.get(k), TESTS.get(k));
            }
          }
          return Form.parse(text, all).requireRank(1, "The equation");
        };
    FeFunction zero = FeFunction.of(space, new double[space.dim()]);
    Form atZero = residual.apply(zero);
    if (!FormAlgebra.dependsOn(atZero, zero)) {
      throw new InvalidInputException("The equation does not hold its unknown, u.");
    }
    Form jacobian = FormAlgebra.derivative(atZero, zero);
    // A switch such as sign(u) has a derivative that does not show it.
    if (FormAlgebra.dependsOn(jacobian, zero) || FormAlgebra.switchesOn(atZero, zero)) {
      return Newton.DEFAULT.solve(zero, residual, conditions);
    }
    try (LinearProblem problem = new LinearProblem(jacobian, "auto", conditions, 1)) {
      return problem.solve(FormAlgebra.without(atZero, zero).negate());
    }
  }
}
