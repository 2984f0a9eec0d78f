package org.whittle.field.internal.kriging;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.field.ConditionedModel;
import org.whittle.field.GaussianField;
import org.whittle.field.Kriging;
import org.whittle.field.Measurements;
import org.whittle.field.Noise;
import org.whittle.field.Variances;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.linalg.Triplets;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** Kriging with a discrete field T, from y = A T + e, with or without the {@link FineScale}. */
public final class MeshKriging implements SimpleKriging {
  private final GaussianField prior;
  private final SparseMatrix evaluation;
  private final double noise;
  private final double[] errorVariances;
  private final @Nullable FineScale fine;
  private final Gain gain;

  private MeshKriging(
      GaussianField prior, SparseMatrix evaluation, double noiseSd, @Nullable FineScale fine) {
    this.prior = prior;
    this.evaluation = evaluation;
    this.fine = fine;
    noise = noiseSd * noiseSd;
    errorVariances =
        fine != null
            ? fine.errorVariances()
            : IntStream.range(0, evaluation.rows()).mapToDouble(i -> noise).toArray();
    gain = Gains.of(prior, evaluation, errorVariances);
  }

  /** As if the discrete field were the one that was measured. */
  public static MeshKriging plain(GaussianField prior, Measurements data, double noise) {
    return new MeshKriging(prior, data.evaluation(prior.space()), noise, null);
  }

  /** A measurement beyond the mesh says nothing of the discrete field, but counts for a trend. */
  public static MeshKriging whole(GaussianField prior, ConditionedModel model) {
    FunctionSpace space = prior.space();
    List<double[]> points = model.data().points();
    int[] inside =
        IntStream.range(0, points.size())
            .filter(i -> space.mesh().locator().find(points.get(i)).isPresent())
            .toArray();
    Triplets scatter = new Triplets(points.size(), inside.length);
    IntStream.range(0, inside.length).forEach(k -> scatter.add(inside[k], k, 1));
    return new MeshKriging(
        prior,
        scatter
            .toMatrix()
            .times(space.evaluationAt(Arrays.stream(inside).mapToObj(points::get).toList())),
        model.noise(),
        new FineScale(model, space));
  }

  public GaussianField prior() {
    return prior;
  }

  public SparseMatrix evaluation() {
    return evaluation;
  }

  public Gain gain() {
    return gain;
  }

  public boolean isPlain() {
    return fine == null;
  }

  /** The errors of the measurements of each sample, plus these values. */
  public List<Block> errors(Noise random, double @Nullable [] values) {
    double[] sds = Arrays.stream(errorVariances).map(Math::sqrt).toArray();
    return random.normals("measurements", sds.length).stream()
        .map(block -> Blocks.scaleAndShift(block, sds, values))
        .toList();
  }

  @Override
  public boolean isExact() {
    return gain instanceof DenseGain;
  }

  @Override
  public String method() {
    return isExact() ? "mesh" : "sparse precision";
  }

  @Override
  public Block solve(Block columns) {
    Block solved = gain.solve(columns);
    for (List<Integer> rows : repeats()) {
      for (int c = 0; c < columns.columns(); c++) {
        double average = average(columns, rows, c);
        for (int i : rows) {
          solved.set(i, c, solved.get(i, c) + (columns.get(i, c) - average) * excess(i));
        }
      }
    }
    return solved;
  }

  @Override
  public double logDeterminant() {
    return gain.logDeterminant()
        + repeats().stream()
            .mapToDouble(rows -> (rows.size() - 1) * Math.log(noise / errorVariances[rows.get(0)]))
            .sum();
  }

  @Override
  public Estimates predict(List<double[]> points, Block columns, boolean withVariances) {
    SparseMatrix weights = prior.space().evaluationAt(points);
    List<FineScale.Correction> corrections = corrections(points);
    double[] variances = new double[points.size()];
    if (withVariances) {
      Variances discrete = variancesOf(weights);
      discrete.noticeIfSampled();
      Arrays.setAll(
          variances,
          i ->
              Math.pow(1 - corrections.get(i).weight(), 2) * discrete.values()[i]
                  + corrections.get(i).variance());
    }
    return new Estimates(
        corrected(weights.times(gain.update(columns)), columns, corrections), variances);
  }

  /** The discrete field's conditional variance of each row's weighted sum. */
  public Variances variancesOf(SparseMatrix weights) {
    return gain.variancesOf(weights)
        .orElseGet(
            () ->
                Diagonals.bySamples(
                    weights,
                    prior.batchSize(),
                    random -> {
                      Draw draw = draw(random);
                      draw.atPoints().add(-1, gain.update(draw.atData()));
                      return List.of(draw.atPoints());
                    }));
  }

  @Override
  public Estimates precisions(Block columns) {
    double[] diagonal =
        Diagonals.bySolves(Diagonals.identity(evaluation.rows()), units -> units.dots(solve(units)))
            .values();
    return new Estimates(solve(columns), diagonal);
  }

  @Override
  public Function<Noise, Draw> sampler(List<double[]> leading, List<double[]> points) {
    SparseMatrix weights = prior.space().evaluationAt(points);
    List<FineScale.Correction> corrections = corrections(points);
    double[] sds = corrections.stream().mapToDouble(c -> Math.sqrt(c.variance())).toArray();
    return random -> {
      Draw nodal = draw(random);
      Block atPoints = corrected(weights.times(nodal.atPoints()), nodal.atData(), corrections);
      atPoints.add(
          1,
          Blocks.scaleAndShift(Rows.joined(random.normals("fine scale", sds.length)), sds, null));
      return new Draw(nodal.atData(), atPoints);
    };
  }

  /**
   * The error is about the share of a prediction's variance that the fine scale's closed form
   * supplies.
   */
  @Override
  public Kriging.Approximation calibrate(double[] residuals) {
    Mesh mesh = prior.space().mesh();
    List<double[]> probes =
        Arrays.stream(Rows.spread(mesh.numCells(), Noise.BLOCK))
            .mapToObj(mesh::cellMidpoint)
            .toList();
    double[] discrete =
        Diagonals.bySolves(prior.space().evaluationAt(probes), b -> b.dots(gain.covarianceTimes(b)))
            .values();
    List<FineScale.Correction> corrections = corrections(probes);
    double missing =
        IntStream.range(0, discrete.length)
            .mapToDouble(
                i ->
                    1
                        - Math.sqrt(
                            discrete[i]
                                / (discrete[i]
                                    + corrections.get(i).variance()
                                    + Double.MIN_NORMAL)))
            .average()
            .orElseThrow();
    if (fine != null && missing > 0.2) {
      Notices.say(
          "The mesh is coarse for these measurements: it leaves out %s%% of the conditional standard deviation, which a rough formula puts back. Refine it.",
          Math.round(100 * missing));
    }
    return new Kriging.Approximation(Double.NaN, missing, Double.NaN);
  }

  /** Samples of mean zero, at the data and at the nodes. */
  private Draw draw(Noise random) {
    Block nodal =
        Blocks.scaleAndShift(
            Rows.joined(prior.draw(random)), null, prior.mean().map(m -> -m).values());
    Block atData = evaluation.times(nodal);
    atData.add(-1, Rows.joined(errors(random, null)));
    return new Draw(atData, nodal);
  }

  private static Block corrected(
      Block discrete, Block data, List<FineScale.Correction> corrections) {
    for (int i = 0; i < corrections.size(); i++) {
      double weight = corrections.get(i).weight();
      for (int c = 0; weight > 0 && c < data.columns(); c++) {
        discrete.set(
            i,
            c,
            (1 - weight) * discrete.get(i, c)
                + weight * average(data, corrections.get(i).rows(), c));
      }
    }
    return discrete;
  }

  private List<FineScale.Correction> corrections(List<double[]> points) {
    FineScale scale = fine;
    return scale == null
        ? Collections.nCopies(points.size(), new FineScale.Correction(0, 0, List.of()))
        : Parallel.map(points.size(), i -> scale.at(points.get(i)));
  }

  private List<List<Integer>> repeats() {
    return fine == null ? List.of() : fine.repeats();
  }

  /** What the precision of a difference between repeats has over that of their errors. */
  private double excess(int row) {
    return 1 / noise - 1 / errorVariances[row];
  }

  private static double average(Block block, List<Integer> rows, int column) {
    return rows.stream().mapToDouble(i -> block.get(i, column)).average().orElseThrow();
  }
}
