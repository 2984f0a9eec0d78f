package org.whittle.study.internal.rates;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Memo;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.field.FieldModel;
import org.whittle.field.Noise;
import org.whittle.field.RandomField;
import org.whittle.field.Surroundings;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Norm;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Comparison;
import org.whittle.study.Response;
import org.whittle.study.SampleJob;
import org.whittle.study.Sampler;
import org.whittle.study.StudyPlan;
import org.whittle.study.Tally;
import org.whittle.study.internal.run.FieldSampler;

/**
 * One field model at one degree, on the reference and on every level, driven by the same noise. A
 * series is one quantity under one comparison. Its rows in the tally are the squared error on each
 * level, and then the product of those for each pair of fitted levels, which gives their
 * covariances.
 */
public final class StudyJob extends SampleJob<StudyJob.Levels> {
  private static final long serialVersionUID = 1;

  private final FieldModel model;
  private final FunctionSpace reference;
  private final @Nullable Response response;
  private final StudyPlan plan;
  private final Norm norm;
  private final long seed;

  public StudyJob(
      FieldModel model,
      FunctionSpace reference,
      @Nullable Response response,
      StudyPlan plan,
      Norm norm,
      long seed) {
    this.norm = norm;
    this.model = model;
    this.reference = reference;
    this.response = response;
    this.plan = plan;
    this.seed = seed;
  }

  /** The row of a series' squared error on a level. */
  int row(int series, int level) {
    int fitted = plan.fitLast() - plan.fitFirst() + 1;
    return series * (plan.levels() + fitted * fitted) + level - plan.first();
  }

  /** The row of the product of a series' squared errors on two fitted levels. */
  int productRow(int series, int level, int other) {
    return row(series, plan.last() + 1)
        + (level - plan.fitFirst()) * (plan.fitLast() - plan.fitFirst() + 1)
        + other
        - plan.fitFirst();
  }

  @Override
  protected Levels prepare() {
    return new Levels();
  }

  /** The fields of all levels, set up. */
  final class Levels implements Sampler {
    /** The reference, and then the levels from fine to coarse. */
    final List<RandomField> fields = new ArrayList<>();

    private final Memo comparers = new Memo();

    Levels() {
      fields.add(model.on(reference));
      Mesh mesh = reference.mesh();
      for (int level = plan.reference() - 1; level >= plan.first(); level--) {
        mesh = mesh.parent().orElseThrow();
        FunctionSpace space = reference.on(mesh);
        if (level <= plan.last()) {
          // Coarse levels are too coarse on purpose.
          fields.add(Notices.redirect(notice -> {}, () -> model.on(space)));
        }
      }
    }

    @Override
    public List<Tally> run(long first, int count) {
      Noise noise = new Noise(seed, first, count);
      List<List<Block>> drawn = fields.stream().map(field -> field.draw(noise)).toList();
      return Parallel.map(
          drawn.get(0).size(),
          b ->
              tally(
                  first + (long) b * CHUNK, drawn.stream().map(blocks -> blocks.get(b)).toList()));
    }

    @Override
    public int batchSize() {
      return fields.get(0).batchSize();
    }

    @Override
    public long bytesPerChunk() {
      return 2 * FieldSampler.bytesPerChunk(reference);
    }

    @Override
    public boolean isRedrawn() {
      return Surroundings.areRedrawn(reference.mesh());
    }

    private Tally tally(long first, List<Block> blocks) {
      List<FunctionSpace> spaces = fields.stream().map(RandomField::space).toList();
      List<double[]> rows = new ArrayList<>(series(spaces, blocks));
      Response solver = response;
      if (solver != null) {
        List<List<FeFunction>> solutions =
            IntStream.range(0, blocks.size())
                .mapToObj(
                    k ->
                        FieldSampler.eachSample(
                            first,
                            FeFunction.ofColumns(spaces.get(k), blocks.get(k)),
                            solver::solve))
                .toList();
        rows.addAll(
            series(
                solutions.stream().map(level -> level.get(0).space()).toList(),
                solutions.stream()
                    .map(level -> Block.ofColumns(level.stream().map(FeFunction::values).toList()))
                    .toList()));
      }
      return Tally.of(first, FieldSampler.rows(rows));
    }

    /** The rows of one quantity's series. */
    private List<double[]> series(List<FunctionSpace> spaces, List<Block> blocks) {
      var compare =
          comparers
              .get(spaces.get(0), () -> new LevelComparer(spaces.get(0), norm))
              .against(blocks.get(0));
      List<List<double[]>> errors =
          IntStream.range(0, plan.levels())
              .map(l -> plan.levels() - l)
              .mapToObj(k -> compare.apply(spaces.get(k), blocks.get(k)))
              .toList();
      List<double[]> rows = new ArrayList<>();
      for (int comparison = 0; comparison < Comparison.values().length; comparison++) {
        for (List<double[]> level : errors) {
          rows.add(level.get(comparison));
        }
        for (int l = plan.fitFirst(); l <= plan.fitLast(); l++) {
          for (int m = plan.fitFirst(); m <= plan.fitLast(); m++) {
            double[] a = errors.get(l - plan.first()).get(comparison);
            double[] b = errors.get(m - plan.first()).get(comparison);
            rows.add(IntStream.range(0, a.length).mapToDouble(j -> a[j] * b[j]).toArray());
          }
        }
      }
      return rows;
    }
  }
}
