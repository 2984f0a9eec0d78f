package org.whittle.study.internal.multilevel;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.whittle.core.ComputationException;
import org.whittle.core.Parallel;
import org.whittle.field.Noise;
import org.whittle.field.QuasiRandomField;
import org.whittle.field.RandomField;
import org.whittle.field.Surroundings;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;
import org.whittle.study.SampleJob;
import org.whittle.study.Sampler;
import org.whittle.study.Tally;
import org.whittle.study.internal.run.Experiment;
import org.whittle.study.internal.run.FieldSampler;
import org.whittle.study.internal.run.Scramblings;

/**
 * The samples of one term of a multilevel sum: a level alone, or coupled with the one below. With m
 * quantities, the tally's rows are the m terms (fine minus coarse, or the fine value alone), the m
 * fine values and the m coarse ones, all kept; two rows on the field; and the nodal values of the
 * fine and then the coarse solution. With quasi-Monte Carlo the {@link Scramblings} follow.
 */
public final class LevelJob extends SampleJob<Sampler> {
  private static final long serialVersionUID = 1;

  public final int level;
  public final boolean coupled;
  private final FieldLevels ladder;
  private final Experiment experiment;
  private final long seed;

  private final boolean qmc;

  LevelJob(FieldLevels ladder, Experiment experiment, int level, boolean coupled, long runSeed) {
    this.ladder = ladder;
    this.experiment = experiment;
    this.level = level;
    this.coupled = coupled;
    this.seed = new SplittableRandom(runSeed).longs(2L * level + 2).toArray()[term()];
    this.qmc = false;
  }

  /** The same term by quasi-Monte Carlo. */
  LevelJob(LevelJob plain) {
    ladder = plain.ladder;
    experiment = plain.experiment;
    level = plain.level;
    coupled = plain.coupled;
    seed = plain.seed;
    qmc = true;
  }

  public String name() {
    return coupled ? "levels " + (level - 1) + " and " + level : "level " + level;
  }

  private int term() {
    return 2 * level + (coupled ? 0 : 1);
  }

  int quantities() {
    return experiment.quantities().size();
  }

  /** The modelled work of one sample. */
  public double cost() {
    return ladder.cost(level) + (coupled ? ladder.cost(level - 1) : 0);
  }

  public int fineRow(int quantity) {
    return experiment.quantities().size() + quantity;
  }

  public int coarseRow(int quantity) {
    return 2 * experiment.quantities().size() + quantity;
  }

  /** The row of the variance of the fine field minus the coarse, averaged over the nodes. */
  int fieldGapRow() {
    return 3 * experiment.quantities().size();
  }

  /** The row of the same for the fine field alone. */
  int fieldVarianceRow() {
    return fieldGapRow() + 1;
  }

  public int firstSolutionRow() {
    return fieldGapRow() + 2;
  }

  /** The space of this job's solutions on its own level, or on the one below. */
  public FunctionSpace solutionSpace(int on) {
    return experiment.solutionSpace(
        ladder.space(on), () -> ladder.prepared(on).field().sample(seed, 0));
  }

  @Override
  protected Sampler prepare() {
    List<RandomField> fields = fields();
    RandomField fine = fields.get(0);
    RandomField coarse = fields.get(fields.size() - 1);
    SparseMatrix prolongation = coupled ? fine.space().interpolationFrom(coarse.space()) : null;
    return new Sampler() {
      @Override
      public List<Tally> run(long first, int count) {
        Noise noise = new Noise(seed, first, count);
        List<Block> upper = fine.draw(noise);
        List<Block> lower = coupled ? coarse.draw(noise) : upper;
        return Parallel.map(
            upper.size(),
            b -> {
              long from = first + (long) b * CHUNK;
              try {
                return prolongation == null
                    ? alone(from, upper.get(b))
                    : pair(from, upper.get(b), lower.get(b), prolongation);
              } catch (ComputationException e) {
                throw new ComputationException("On " + name() + ": " + e.getMessage(), e);
              }
            });
      }

      @Override
      public int batchSize() {
        return fine.batchSize();
      }

      @Override
      public long bytesPerChunk() {
        return 2 * experiment.bytesPerChunk(fine.space());
      }

      @Override
      public boolean isRedrawn() {
        return fine.isRedrawn()
            || coarse.isRedrawn()
            || Surroundings.areRedrawn(fine.space().mesh());
      }
    };
  }

  /** The fine field, and the coarse one if there is one. */
  private List<RandomField> fields() {
    RandomField fine = ladder.prepared(level).field();
    if (!coupled) {
      return List.of(qmc ? QuasiRandomField.of(fine) : fine);
    }
    RandomField coarse = ladder.prepared(level - 1).field();
    return qmc ? QuasiRandomField.coupled(fine, coarse) : List.of(fine, coarse);
  }

  private Tally alone(long first, Block fields) {
    Experiment.Results results = experiment.run(term(), first, ladder.space(level), fields);
    Block values = results.values();
    Block kept = stacked(values, values, new Block(values.rows(), values.columns()));
    return Tally.of(
            first,
            kept,
            new Block(2, values.columns()),
            results.solutions(),
            Scramblings.rows(qmc, first, values))
        .keeping(kept);
  }

  private Tally pair(long first, Block fineFields, Block coarseFields, SparseMatrix prolongation) {
    Block gap = prolongation.times(coarseFields);
    gap.add(-1, fineFields);
    Block field = FieldSampler.rows(List.of(spread(gap), spread(fineFields)));

    Experiment.Results fine = experiment.run(term(), first, ladder.space(level), fineFields);
    Experiment.Results coarse =
        experiment.run(term(), first, ladder.space(level - 1), coarseFields);
    Block terms = fine.values().copy();
    terms.add(-1, coarse.values());
    Block kept = stacked(terms, fine.values(), coarse.values());
    return Tally.of(
            first,
            kept,
            field,
            fine.solutions(),
            coarse.solutions(),
            Scramblings.rows(qmc, first, terms))
        .keeping(kept);
  }

  /** Each column's mean squared distance from the mean of the columns. */
  private static double[] spread(Block block) {
    double[] data = block.data();
    double[] squares = new double[block.columns()];
    for (int row = 0; row < block.rows(); row++) {
      int from = row * block.stride();
      double sum = 0;
      for (int j = 0; j < squares.length; j++) {
        sum += data[from + j];
      }
      double mean = sum / squares.length;
      for (int j = 0; j < squares.length; j++) {
        squares[j] += (data[from + j] - mean) * (data[from + j] - mean);
      }
    }
    return Arrays.stream(squares).map(sum -> sum / block.rows()).toArray();
  }

  private static Block stacked(Block... parts) {
    int length = parts[0].rows() * parts[0].stride();
    Block all = new Block(parts.length * parts[0].rows(), parts[0].columns());
    for (int k = 0; k < parts.length; k++) {
      System.arraycopy(parts[k].data(), 0, all.data(), k * length, length);
    }
    return all;
  }
}
