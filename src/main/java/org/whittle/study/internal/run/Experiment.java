package org.whittle.study.internal.run;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Budget;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Parallel;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Quantity;
import org.whittle.study.Response;
import org.whittle.study.Sampler;
import org.whittle.study.internal.flow.BoundaryFlux;

/**
 * What is computed from each sample of a field: a response, and quantities of it.
 *
 * @param quantities those that are asked for, and then the details of each
 */
public record Experiment(Response response, List<Quantity> asked, List<Quantity> quantities)
    implements Serializable {
  /** One column for each sample, and one row for each quantity or degree of freedom. */
  public record Results(Block values, Block solutions) {}

  public Experiment(Response response, List<Quantity> asked) {
    this(
        response,
        List.copyOf(asked),
        Stream.concat(
                asked.stream(),
                asked.stream().flatMap(q -> q.details().stream()).map(Quantity.Detail::quantity))
            .map(quantity -> BoundaryFlux.trusting(quantity, response))
            .toList());
    if (asked.isEmpty()) {
      throw new InvalidInputException(
          "The list of quantities is empty. Give one or more, such as Quantity.integral().");
    }
  }

  /** Lets the mistakes that can be known without a sample fail now. */
  public void check(FunctionSpace space) {
    response
        .solutionSpace(space)
        .ifPresent(solutions -> asked.forEach(quantity -> quantity.check(solutions)));
  }

  /** For the samples from {@code first} on, of a multilevel run's term or else of term 0. */
  public Results run(int term, long first, FunctionSpace space, Block fields) {
    Block values = new Block(quantities.size(), fields.columns());
    List<FeFunction> samples = FeFunction.ofColumns(space, fields);
    Map<Integer, FeFunction> solved = response.solveTogether(samples);
    IntFunction<double[]> solve =
        column ->
            FieldSampler.onSample(
                first + column,
                samples.get(column),
                field -> respond(term, first, column, field, solved.get(column), values));
    List<double[]> solutions =
        sharesOut(space, samples.size())
            ? Parallel.map(samples.size(), solve)
            : IntStream.range(0, samples.size()).mapToObj(solve).toList();
    return new Results(values, Block.ofColumns(solutions));
  }

  /**
   * Whether a chunk that has several threads to itself gives each its own samples, which is faster
   * than sharing each solve. They then need no more room than a chunk each would.
   */
  private boolean sharesOut(FunctionSpace space, int samples) {
    int threads = Parallel.threads();
    return threads <= samples && threads * bytesPerChunk(space) <= Budget.WORK.bytes();
  }

  /** The memory for a chunk, which a solution with more unknowns than the field raises. */
  public long bytesPerChunk(FunctionSpace space) {
    long solutions = response.solutionSpace(space).map(FieldSampler::bytesPerChunk).orElse(0L);
    return Math.max(FieldSampler.bytesPerChunk(space), solutions / 2);
  }

  /** Refuses solutions, such as long histories, of which a chunk does not fit in the heap. */
  public void requireRoom(FunctionSpace space, int samples) {
    int chunk = Math.min(samples, Sampler.CHUNK);
    response
        .solutionSpace(space)
        .filter(solutions -> solutions.dim() > space.dim())
        .ifPresent(
            solutions ->
                Memory.require(
                    8.0 * solutions.dim() * (2 * chunk + 20),
                    "Holding %s solutions of %s".formatted(chunk, solutions)));
  }

  /** Fills a column of values, and returns the solution's degrees of freedom. */
  private double[] respond(
      int term,
      long first,
      int column,
      FeFunction field,
      @Nullable FeFunction known,
      Block values) {
    long index = ((long) term << 32) + first + column;
    try {
      FeFunction solution = known != null ? known : response.solveSample(field, index);
      for (int q = 0; q < quantities.size(); q++) {
        values.set(q, column, quantities.get(q).ofSample(field, solution, index));
      }
      return solution.nodal().values();
    } catch (InvalidInputException e) {
      // A mistake in the problem shows in the first sample; a later fault is the sample's.
      throw first + column == 0 ? e : new ComputationException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * The nodal space of the solutions' statistics, found if need be by solving a run's first sample
   * again.
   */
  public FunctionSpace solutionSpace(FunctionSpace space, Supplier<FeFunction> sample) {
    return response
        .solutionSpace(space)
        .orElseGet(() -> response.solveSample(sample.get(), 0).space())
        .nodal();
  }
}
