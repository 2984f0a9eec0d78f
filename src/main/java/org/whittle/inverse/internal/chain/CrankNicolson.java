package org.whittle.inverse.internal.chain;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Budget;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.field.Noise;
import org.whittle.form.FeFunction;
import org.whittle.inverse.internal.chain.Chain.Position;
import org.whittle.inverse.internal.mode.Curvature;
import org.whittle.inverse.internal.mode.GaussNewton;
import org.whittle.inverse.internal.mode.Observations;
import org.whittle.inverse.internal.mode.Vectors;
import org.whittle.linalg.Block;
import org.whittle.linalg.DenseVectors;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Journal;
import org.whittle.study.Sampling;

/**
 * Chains with the proposal d' = sqrt(1 - b^2) d + b x, where T = T* + d and x is a centred sample
 * of the Laplace approximation about T* = m + C a. That leaves the approximation invariant, so the
 * acceptance needs only the posterior's density relative to it, exp(|G^T d|^2 / 2 - a . d -
 * |r(T)|^2 / 2), and does not fall as the mesh is refined.
 *
 * <p>Step t of chain c uses the noise of sample 8 t + c. The warm-up tunes b and does not depend on
 * how many steps follow, so a longer run continues a shorter one.
 */
public final class CrankNicolson {
  /** Hears of each position that is kept, on the chain's own thread. */
  @FunctionalInterface
  public interface Recorder {
    void record(Chain chain, FeFunction field, FeFunction solution, double cost, long index);
  }

  /** As many as are solved side by side. */
  public static final int CHAINS = 8;

  /**
   * Longer steps stick for thousands of steps where the posterior's tails outweigh a Gaussian's.
   */
  private static final double TARGET_ACCEPTANCE = 0.5;

  /** The standard deviation of log b. The short steps among them lead out of those tails. */
  private static final double SPREAD = 0.7;

  private static final int TUNING_STEPS = 24;

  private final Observations observations;
  private final GaussNewton.Mode mode;
  private final FunctionSpace space;
  private final double[] centre;
  private final int round;
  private final List<Chain> chains = new ArrayList<>();

  /** The median of b, about which each step draws its own; b is at most 1. */
  private double size = 0.5;

  /** Each chain's steps so far, and how many of them were the warm-up, or 0 while that lasts. */
  private long steps;

  private long warmUp;

  public CrankNicolson(Observations observations, GaussNewton.Mode mode, int batchSize) {
    this.observations = observations;
    this.mode = mode;
    space = mode.fit().field().space();
    centre = mode.fit().field().values();
    long blocks = Math.min(2L * Parallel.threads(), Budget.WORK.count(1500.0 * space.dim()));
    blocks = Math.max(blocks, Math.min(32, 50_000 / space.dim()));
    round = (int) Math.max(batchSize, Noise.BLOCK * blocks) / CHAINS;
  }

  /** Goes on until each chain has taken this many steps after its warm-up. */
  public void run(long wanted, Sampling sampling, Journal journal, Recorder recorder) {
    start(wanted, journal);
    while (warmUp == 0 || steps < warmUp + wanted) {
      long end = warmUp == 0 ? (steps / TUNING_STEPS + 1) * TUNING_STEPS : warmUp + wanted;
      advance(sampling.seed(), (int) Math.min(round, end - steps), recorder);
      if (warmUp == 0) {
        sampling
            .progress()
            .update("warm-up", CHAINS * steps, CHAINS * Math.max(steps, warmUpNeeded()));
        if (steps == end) {
          tune();
        }
      } else {
        sampling.progress().update("steps", CHAINS * (steps - warmUp), CHAINS * wanted);
      }
      journal.save(
          () ->
              Stream.concat(
                      Stream.of(new double[] {size, (double) steps, (double) warmUp}),
                      chains.stream().flatMap(chain -> chain.arrays().stream()))
                  .toList());
    }
    long failed = chains.stream().mapToLong(chain -> chain.failed).sum();
    if (failed > 0) {
      Notices.say(
          "The forward model could not be solved for %s of the chains' proposals, so the posterior leaves those fields out.",
          failed);
    }
  }

  public List<Chain> chains() {
    return chains;
  }

  public FeFunction lastField(int chain) {
    return field(chains.get(chain).position.shift());
  }

  /** The steps of all chains in the warm-up. */
  public long warmUp() {
    return CHAINS * warmUp;
  }

  public double acceptance() {
    return accepted() / (double) (CHAINS * (steps - warmUp));
  }

  /** Positions this many steps apart are kept: closer ones are too alike to be worth their cost. */
  public int thinning() {
    return (int) Math.max(1, Math.min(16, 2 / (size * size)));
  }

  private double accepted() {
    return chains.stream().mapToDouble(chain -> (double) chain.accepted).sum();
  }

  private void start(long wanted, Journal journal) {
    Observations.Fit fit = mode.fit();
    Iterator<double[]> saved = journal.saved().orElse(List.of()).iterator();
    if (!saved.hasNext()) {
      double[] image = new double[mode.curvature().rank()];
      Position top = new Position(new double[centre.length], image, fit.solution(), fit.cost());
      IntStream.range(0, CHAINS).forEach(c -> chains.add(new Chain(top)));
      return;
    }
    double[] head = saved.next();
    size = head[0];
    steps = (long) head[1];
    warmUp = (long) head[2];
    long done = warmUp == 0 ? 0 : CHAINS * (steps - warmUp);
    if (done > CHAINS * wanted) {
      throw journal.refusal(
          "already holds %s steps, more than the %s that are asked for"
              .formatted(done, CHAINS * wanted),
          "Ask for at least " + done);
    }
    IntStream.range(0, CHAINS).forEach(c -> chains.add(new Chain(saved, fit.solution().space())));
    Notices.say(
        "Resuming the chains after " + (warmUp == 0 ? "part of the warm-up." : done + " steps."));
  }

  private long warmUpNeeded() {
    return (long) Math.max(8 * TUNING_STEPS, Math.min(2000, 20 / (size * size)));
  }

  private void tune() {
    double gain = steps <= 6 * TUNING_STEPS ? 2 : 1;
    size =
        Math.min(
            2, size * Math.exp(gain * (accepted() / (CHAINS * TUNING_STEPS) - TARGET_ACCEPTANCE)));
    chains.forEach(chain -> chain.accepted = 0);
    if (steps >= warmUpNeeded()) {
      warmUp = steps;
    }
  }

  private void advance(long seed, int count, Recorder recorder) {
    Noise noise = new Noise(seed, CHAINS * steps, CHAINS * count);
    List<Curvature.Draws> draws = mode.curvature().draw(noise);
    List<Block> dice = noise.normals("chains", 2);
    int groups = Math.min(CHAINS, Parallel.threads());
    Parallel.forEach(
        groups,
        g -> {
          for (int t = 0; t < count; t++) {
            int block = CHAINS * t / Noise.BLOCK;
            step(
                steps + t,
                IntStream.range(g * CHAINS / groups, (g + 1) * CHAINS / groups).toArray(),
                draws.get(block),
                dice.get(block),
                CHAINS * t % Noise.BLOCK,
                recorder);
          }
        });
    steps += count;
  }

  /**
   * Step 0 goes to a sample of the approximation, whatever its density, to set the chains apart.
   */
  private void step(
      long t, int[] members, Curvature.Draws draws, Block dice, int column, Recorder recorder) {
    List<double[]> shifts = new ArrayList<>();
    List<double[]> images = new ArrayList<>();
    for (int c : members) {
      Position now = chains.get(c).position;
      double b = t == 0 ? 1 : Math.min(1, size * Math.exp(dice.get(0, column + c) * SPREAD));
      double keep = Math.sqrt(1 - b * b);
      shifts.add(Vectors.sum(keep, now.shift(), b, draws.shifts().column(column + c)));
      images.add(Vectors.sum(keep, now.image(), b, draws.images().column(column + c)));
    }
    List<Observations.@Nullable Fit> fits =
        observations.fitEach(shifts.stream().map(this::field).toList());
    for (int k = 0; k < members.length; k++) {
      Chain chain = chains.get(members[k]);
      Observations.Fit fit = fits.get(k);
      if (fit == null) {
        chain.failed++;
      } else {
        Position next = new Position(shifts.get(k), images.get(k), fit.solution(), fit.cost());
        double uniform = Erf.erfc(dice.get(1, column + members[k]) / Math.sqrt(2)) / 2;
        if (t == 0 || Math.log(uniform) < logDensity(next) - logDensity(chain.position)) {
          chain.position = next;
          chain.accepted++;
        }
      }
      if (warmUp > 0 && (t - warmUp) % thinning() == 0) {
        Position now = chain.position;
        recorder.record(
            chain, field(now.shift()), now.solution(), now.cost(), CHAINS * t + members[k]);
      }
    }
  }

  private FeFunction field(double[] shift) {
    return FeFunction.of(space, MathArrays.ebeAdd(centre, shift));
  }

  private double logDensity(Position position) {
    return DenseVectors.dot(position.image(), position.image()) / 2
        - DenseVectors.dot(mode.dual(), position.shift())
        - position.cost();
  }
}
