package org.whittle.inverse;

import static org.whittle.inverse.internal.chain.CrankNicolson.CHAINS;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.StatUtils;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.field.Kriging;
import org.whittle.field.Noise;
import org.whittle.field.RandomField;
import org.whittle.form.FeFunction;
import org.whittle.inverse.internal.chain.Chain;
import org.whittle.inverse.internal.chain.CrankNicolson;
import org.whittle.inverse.internal.chain.Mixing;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import org.whittle.study.ChainOutcomes;
import org.whittle.study.Diffusion;
import org.whittle.study.Outcome;
import org.whittle.study.Quantity;
import org.whittle.study.Response;
import org.whittle.study.ResponseStatistics;
import org.whittle.study.Sampling;

/**
 * The statistics of quantities, of the field and of a response under the true posterior of an
 * {@link Inversion}. Eight Markov chains start from samples of the Laplace approximation, and take
 * Crank-Nicolson steps about it. Standard errors allow for their correlation.
 */
public final class MarkovChains implements ResponseStatistics {
  /**
   * How well the chains have explored one number.
   *
   * @param rHat the rank-normalised split R-hat: 1 if the chains agree, and NaN if they are too
   *     short
   * @param effectiveSamples how many independent samples would give its mean as well
   */
  public record Diagnosis(String name, double rHat, double effectiveSamples) {
    /** Whether R-hat is below 1.05, with 100 effective samples or more. */
    public boolean mixed() {
      return rHat < 1.05 && effectiveSamples >= 100;
    }
  }

  private final Posterior posterior;
  private final Response response;
  private final boolean solvedAlready;
  private final List<Quantity> quantities;
  private final SparseMatrix watched;
  private final FunctionSpace solutions;
  private final CrankNicolson sampler;
  private final long steps;
  private final int[] traceRows;
  private final List<Diagnosis> diagnoses;
  private final List<Outcome> outcomes;

  private MarkovChains(
      Posterior posterior,
      Response response,
      List<Quantity> asked,
      List<double[]> points,
      Sampling sampling) {
    this.posterior = posterior;
    this.response = response;
    ChainOutcomes rows = new ChainOutcomes(response, asked, posterior.space());
    this.quantities = rows.rows();
    solvedAlready =
        posterior
            .inversion()
            .forward()
            .equals(response instanceof Diffusion flow ? ForwardModel.of(flow) : response);
    watched = posterior.space().evaluationAt(points);
    FeFunction top = response.solveSample(posterior.mean(), 0);

    solutions = top.space().nodal();
    long each = (sampling.samples() + CHAINS - 1L) / CHAINS;
    steps = CHAINS * each;
    double[] witness =
        DoubleStream.concat(
                DoubleStream.of(posterior.chiSquare(), posterior.space().dim(), solutions.dim()),
                DoubleStream.concat(
                    Arrays.stream(traced(posterior.mean(), top, 0, 0)),
                    Arrays.stream(watched.times(posterior.mean().values()))))
            .toArray();
    sampler = new CrankNicolson(posterior.observations, posterior.mode, posterior.batchSize());
    sampler.run(each, sampling, sampling.journal("chains", witness), this::record);
    List<String> names = new ArrayList<>();
    traceRows = new int[asked.size() + 2];
    for (int q = 0, detail = asked.size();
        q < asked.size();
        detail += asked.get(q++).details().size()) {
      // A sum such as a water budget may be all rounding error, so its first term stands for it.
      boolean sum =
          asked.get(q).details().stream()
              .limit(1)
              .anyMatch(part -> part.role() == Quantity.Role.TERM);
      traceRows[q] = sum ? detail : q;
      names.add(asked.get(q).name() + (sum ? "'s " + quantities.get(detail).name() : ""));
    }
    names.addAll(List.of("misfit", "average of T"));
    traceRows[asked.size()] = quantities.size();
    traceRows[asked.size() + 1] = quantities.size() + 1;
    diagnoses =
        Parallel.map(
            names.size(),
            k -> {
              double[] values = values(traceRows[k]);
              return new Diagnosis(
                  names.get(k),
                  Mixing.rHat(values, CHAINS),
                  Mixing.effectiveSamples(values, CHAINS));
            });
    outcomes =
        rows.of(
            this::values,
            values -> Mixing.effectiveSamples(values, CHAINS),
            diagnoses.stream().mapToDouble(Diagnosis::effectiveSamples).min().orElseThrow());
    if (!mixed()) {
      Notices.say(verdict());
    }
  }

  /**
   * Takes as many steps as {@code sampling} has samples, in all chains together, after a warm-up of
   * 1,500 to 16,000 more. With a checkpoint the run can be resumed or extended. Chains that have
   * not mixed say so in a notice.
   *
   * @param response what the quantities are computed from: the forward model, or a prediction under
   *     other conditions
   */
  public static MarkovChains run(
      Inversion inversion,
      FunctionSpace space,
      Response response,
      List<Quantity> quantities,
      Sampling sampling) {
    return run(inversion, space, response, quantities, List.of(), sampling);
  }

  /** The same, with {@link #predictions} of the field at some points. */
  public static MarkovChains run(
      Inversion inversion,
      FunctionSpace space,
      Response response,
      List<Quantity> quantities,
      List<double[]> points,
      Sampling sampling) {
    if (sampling.isQmc()) {
      throw new InvalidInputException(
          "A Markov chain needs independent noise, which quasi-Monte Carlo does not give. Leave out withQmc().");
    }
    Posterior posterior = inversion.on(space);
    if (!posterior.isExact()) {
      Notices.say(
          "The prior's covariance only approximates that of its samples, so the chains' posterior is approximate too.");
    }
    return new MarkovChains(posterior, response, quantities, points, sampling);
  }

  @Override
  public List<Outcome> outcomes() {
    return outcomes;
  }

  /** One for each quantity, and then those of the misfit and of the field's average. */
  public List<Diagnosis> diagnoses() {
    return diagnoses;
  }

  /** The kept values of the number that has this place in {@link #diagnoses}, as [chain][step]. */
  public double[][] traces(int index) {
    return sampler.chains().stream()
        .map(chain -> chain.trace(traceRows[index]))
        .toArray(double[][]::new);
  }

  /** Whether every diagnosis is good. */
  public boolean mixed() {
    return diagnoses.stream().allMatch(Diagnosis::mixed);
  }

  /** The steps of all chains after the warm-up. */
  public long steps() {
    return steps;
  }

  /** The steps of all chains that tuned the proposal, and were not kept. */
  public long warmUp() {
    return sampler.warmUp();
  }

  /** The share of the proposals that were accepted. */
  public double acceptance() {
    return sampler.acceptance();
  }

  /** Whether the chains have mixed, and if not, what to do. */
  public String verdict() {
    Diagnosis worst =
        diagnoses.stream()
            .min(
                Comparator.comparing(Diagnosis::mixed)
                    .thenComparingDouble(Diagnosis::effectiveSamples))
            .orElseThrow();
    String state =
        "the %s has R-hat %s and %s effective samples"
            .formatted(
                worst.name(),
                Double.isNaN(worst.rHat())
                    ? "unknown"
                    : String.format(Locale.ROOT, "%.3f", worst.rHat()),
                Math.round(worst.effectiveSamples()));
    double needed = (double) steps * Math.max(2, 400 / worst.effectiveSamples());
    return mixed()
        ? "The chains have mixed: at worst, " + state + "."
        : "The chains have NOT mixed, so their means, errors and probabilities are not to be trusted: %s, where R-hat below 1.05 and 100 are needed. Take %s steps or more; --resume keeps these."
            .formatted(
                state, new BigDecimal(needed, new MathContext(1, RoundingMode.UP)).toPlainString());
  }

  /** The Laplace approximation, about which the chains moved. */
  public Posterior laplace() {
    return posterior;
  }

  /** Where the chains ended: sample i is the last field of chain i modulo 8, for any seed. */
  @Override
  public RandomField field() {
    return new RandomField() {
      @Override
      public FunctionSpace space() {
        return posterior.space();
      }

      @Override
      public List<Block> draw(Noise noise) {
        List<double[]> fields =
            LongStream.range(noise.first(), noise.first() + noise.count())
                .mapToObj(i -> sampler.lastField((int) (i % CHAINS)).values())
                .toList();
        return IntStream.iterate(0, k -> k < fields.size(), k -> k + Noise.BLOCK)
            .mapToObj(
                k -> Block.ofColumns(fields.subList(k, Math.min(fields.size(), k + Noise.BLOCK))))
            .toList();
      }
    };
  }

  public FeFunction fieldMean() {
    return function(posterior.space(), 0, Chain::mean);
  }

  public FeFunction fieldStandardDeviation() {
    return function(posterior.space(), 0, Chain::standardDeviation);
  }

  /** The field's mean and standard deviation at each of the run's points. */
  public List<Kriging.Prediction> predictions() {
    int first = posterior.space().dim() + solutions.dim();
    return IntStream.range(first, first + watched.rows())
        .mapToObj(
            row ->
                new Kriging.Prediction(
                    Chain.mean(sampler.chains(), row),
                    Chain.standardDeviation(sampler.chains(), row)))
        .toList();
  }

  @Override
  public FeFunction solutionMean() {
    return function(solutions, posterior.space().dim(), Chain::mean);
  }

  @Override
  public FeFunction solutionStandardDeviation() {
    return function(solutions, posterior.space().dim(), Chain::standardDeviation);
  }

  @Override
  public String toString() {
    return outcomes.stream().map(outcome -> outcome + "\n").collect(Collectors.joining())
        + verdict();
  }

  private double[] values(int row) {
    return sampler.chains().stream()
        .flatMapToDouble(chain -> Arrays.stream(chain.trace(row)))
        .toArray();
  }

  private FeFunction function(
      FunctionSpace space, int first, ToDoubleBiFunction<List<Chain>, Integer> statistic) {
    double[] values = new double[space.dim()];
    Arrays.setAll(values, i -> statistic.applyAsDouble(sampler.chains(), first + i));
    return FeFunction.of(space, values);
  }

  private void record(Chain chain, FeFunction field, FeFunction observed, double cost, long index) {
    FeFunction solution = solvedAlready ? observed : response.solveSample(field, index);
    double[] values = field.values();
    double[] tallied = Arrays.copyOf(values, values.length + solutions.dim() + watched.rows());
    System.arraycopy(solution.nodal().values(), 0, tallied, values.length, solutions.dim());
    System.arraycopy(
        watched.times(values), 0, tallied, values.length + solutions.dim(), watched.rows());
    chain.record(traced(field, solution, cost, index), tallied);
  }

  private double[] traced(FeFunction field, FeFunction solution, double cost, long index) {
    double[] traced = new double[quantities.size() + 2];
    for (int q = 0; q < quantities.size(); q++) {
      traced[q] = quantities.get(q).ofSample(field, solution, index);
      if (!Double.isFinite(traced[q])) {
        throw ComputationException.of(
            "The %s is %s at step %s of the chains, but must be finite.",
            quantities.get(q).name(), traced[q], index);
      }
    }
    traced[quantities.size()] =
        posterior.inversion().noise() * Math.sqrt(2 * cost / posterior.observations.size());
    traced[quantities.size() + 1] = StatUtils.mean(field.values());
    return traced;
  }
}
