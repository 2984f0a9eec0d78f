package org.whittle.study;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;

/** What is computed from each sample of a field: a response, and quantities of it. */
record Experiment(Response response, List<Quantity> quantities) implements Serializable {
  /** One column for each sample, and one row for each quantity or degree of freedom. */
  record Results(Block values, Block solutions) {}

  Experiment {
    quantities = List.copyOf(quantities);
    if (quantities.isEmpty()) {
      throw new InvalidInputException(
          "The list of quantities is empty. Give one or more, such as Quantity.integral().");
    }
  }

  /** Lets the mistakes that can be known without a sample fail now. */
  void check(FunctionSpace space) {
    response
        .solutionSpace(space)
        .ifPresent(solutions -> quantities.forEach(quantity -> quantity.check(solutions)));
  }

  Results run(long first, FunctionSpace space, Block fields) {
    Block values = new Block(quantities.size(), fields.columns());
    List<double[]> solutions = new ArrayList<>();
    List<FeFunction> samples = FeFunction.ofColumns(space, fields);
    Map<Integer, FeFunction> solved =
        response instanceof Diffusion diffusion ? diffusion.solveTogether(samples) : Map.of();
    FieldSampler.eachSample(
        first,
        samples,
        field -> {
          int column = solutions.size();
          try {
            FeFunction known = solved.get(column);
            FeFunction solution = known != null ? known : response.solve(field);
            for (int q = 0; q < quantities.size(); q++) {
              values.set(q, column, quantities.get(q).of(field, solution));
            }
            return solutions.add(solution.values());
          } catch (InvalidInputException e) {
            // A mistake in the problem shows in the first sample; a later fault is the sample's.
            throw first + column == 0
                ? e
                : new ComputationException(String.valueOf(e.getMessage()), e);
          }
        });
    return new Results(values, Block.ofColumns(solutions));
  }

  /** The solutions' space, found if need be by solving a run's first sample again. */
  FunctionSpace solutionSpace(FunctionSpace space, Supplier<FeFunction> sample) {
    return response.solutionSpace(space).orElseGet(() -> response.solve(sample.get()).space());
  }
}
