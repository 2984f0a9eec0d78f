package org.whittle.study.internal.rates;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.whittle.core.Memory;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.field.FieldModel;
import org.whittle.field.Noise;
import org.whittle.field.RandomField;
import org.whittle.field.Surroundings;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Functional;
import org.whittle.study.SampleJob;
import org.whittle.study.Sampler;
import org.whittle.study.StudyPlan;
import org.whittle.study.Tally;
import org.whittle.study.internal.run.FieldSampler;

/**
 * A functional of one field on nested meshes, driven by the same noise. With n levels from coarse
 * to fine, a tally's row l holds the value on level l, row n + l its distance below the finest
 * level's, and row 2 n + l its distance above the {@link #anchor}'s.
 */
public final class WeakErrorJob extends SampleJob<WeakErrorJob.Levels> {
  private static final long serialVersionUID = 1;

  private static final int MOST_TRACED_DOFS = 1500;

  private final FieldModel model;
  private final FunctionSpace finest;
  private final int levels;
  private final Functional functional;
  private final long seed;

  public WeakErrorJob(
      FieldModel model, FunctionSpace coarsest, int levels, Functional functional, long seed) {
    // A few blocks of samples for each node, and a factor of some hundred entries.
    Memory.require(
        2000 * StudyPlan.nodes(coarsest.mesh(), Math.max(1, coarsest.degree()), levels - 1),
        "A study on " + levels + " levels from " + coarsest.mesh());
    this.model = model;
    this.finest =
        coarsest.on(
            Stream.iterate(coarsest.mesh(), Mesh::refine)
                .skip(levels - 1L)
                .findFirst()
                .orElseThrow());
    this.levels = levels;
    this.functional = functional;
    this.seed = seed;
  }

  /** The finest level that is small enough for an exact trace, or else the coarsest. */
  public int anchor() {
    return (int)
        sampler().fields.stream()
            .skip(1)
            .filter(field -> field.space().dim() <= MOST_TRACED_DOFS)
            .count();
  }

  @Override
  protected Levels prepare() {
    return new Levels();
  }

  /** The fields of all levels, set up. */
  public final class Levels implements Sampler {
    /** From coarse to fine. */
    public final List<RandomField> fields = new ArrayList<>();

    Levels() {
      fields.add(model.on(finest));
      while (fields.size() < levels) {
        FunctionSpace space = finest.on(fields.get(0).space().mesh().parent().orElseThrow());
        // Coarse levels are too coarse on purpose.
        fields.add(0, Notices.redirect(notice -> {}, () -> model.on(space)));
      }
    }

    @Override
    public List<Tally> run(long first, int count) {
      Noise noise = new Noise(seed, first, count);
      List<List<double[]>> values = new ArrayList<>();
      for (int l = levels - 1; l >= 0; l--) {
        RandomField field = fields.get(l);
        List<Block> blocks = field.draw(noise);
        values.add(
            0,
            Parallel.map(
                blocks.size(),
                b ->
                    FieldSampler.eachSample(
                            first + (long) b * CHUNK,
                            FeFunction.ofColumns(field.space(), blocks.get(b)),
                            functional::of)
                        .stream()
                        .mapToDouble(Double::doubleValue)
                        .toArray()));
      }
      return IntStream.range(0, values.get(0).size())
          .mapToObj(
              b ->
                  tally(
                      first + (long) b * CHUNK,
                      values.stream().map(level -> level.get(b)).toList()))
          .toList();
    }

    @Override
    public int batchSize() {
      return fields.get(levels - 1).batchSize();
    }

    @Override
    public long bytesPerChunk() {
      return 2 * FieldSampler.bytesPerChunk(finest);
    }

    @Override
    public boolean isRedrawn() {
      return Surroundings.areRedrawn(finest.mesh());
    }

    private Tally tally(long first, List<double[]> values) {
      List<double[]> rows = new ArrayList<>(values);
      values.forEach(level -> rows.add(MathArrays.ebeSubtract(values.get(levels - 1), level)));
      double[] anchored = values.get(anchor());
      values.forEach(level -> rows.add(MathArrays.ebeSubtract(level, anchored)));
      return Tally.of(first, FieldSampler.rows(rows)).keeping(FieldSampler.rows(values));
    }
  }
}
