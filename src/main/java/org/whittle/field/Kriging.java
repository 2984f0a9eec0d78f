package org.whittle.field;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.internal.kriging.FineScale;
import org.whittle.field.internal.kriging.FineScale.Correction;
import org.whittle.field.internal.kriging.KrigingMesh;
import org.whittle.field.internal.matern.MaternDiscretisation;
import org.whittle.field.internal.matern.Resolution;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.power.Diagonals;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Outline;
import org.whittle.space.FunctionSpace;

/**
 * Maps and predictions of a field given measurements, on a given mesh or on one that suits the
 * problem. As a random field it draws conditional samples. Standard deviations are the field's,
 * without the measurements' noise.
 */
public final class Kriging implements RandomField {
  /** The conditional mean and standard deviation at a point. */
  public record Prediction(double mean, double sd) {}

  /**
   * How well further measurements are predicted.
   *
   * @param coverage the share inside their 95% intervals, which allow for the noise
   */
  public record Validation(int count, double rootMeanSquareError, double coverage) {}

  private static final double NORMAL_975 = 1.959963984540054;

  private final ConditionedModel model;
  private final ConditionedField field;
  private final FunctionSpace space;

  /** From the field's space, which may reach further, to the maps'. */
  private final SparseMatrix view;

  /** On a mesh that the caller gave, the field is the discrete one and has no finer scale. */
  private final @Nullable FineScale fine;

  private final Memo memo = new Memo();

  private Kriging(
      ConditionedModel model,
      ConditionedField field,
      FunctionSpace space,
      @Nullable FineScale fine) {
    this.fine = fine;
    this.model = model;
    this.field = field;
    this.space = space;
    view =
        field.space() == space
            ? Diagonals.identity(space.dim())
            : space.interpolationFrom(field.space());
  }

  public static Kriging on(ConditionedModel model, FunctionSpace space) {
    Footprint.KRIGING.require(space);
    return new Kriging(model, model.on(space), space, null);
  }

  /**
   * On a box around the measurements and the targets, the points where predictions will be asked.
   */
  public static Kriging around(ConditionedModel model, List<double[]> targets) {
    return meshed(model, null, targets);
  }

  /** Inside an outline, which must hold the measurements and the targets. */
  public static Kriging inside(ConditionedModel model, Outline outline, List<double[]> targets) {
    if (model.data().dim() != 2) {
      throw InvalidInputException.of(
          "An outline needs measurements with 2 coordinates, but these have %s.",
          model.data().dim());
    }
    return meshed(model, outline, targets);
  }

  private static Kriging meshed(
      ConditionedModel model, @Nullable Outline outline, List<double[]> targets) {
    for (int i = 0; i < targets.size(); i++) {
      Measurements.requirePoint(targets.get(i), model.data().dim(), "Target " + i);
    }
    KrigingMesh design =
        new KrigingMesh(model, targets, outline == null ? List.of() : outline.corners());
    FunctionSpace region = outline == null ? null : linear(outline.mesh(design.size() * 0.75));
    if (region != null) {
      model.data().evaluation(region);
    }
    if (model.prior().boundary() != Boundary.STATIONARY) {
      return on(model.allowingForCells(), region != null ? region : linear(design.box()));
    }
    FunctionSpace whole = linear(design.graded());
    Footprint.KRIGING.require(whole);
    FunctionSpace box = linear(design.inBox(whole.mesh()));
    Resolution.noticeIfCoarse(model.prior().shortestRange(), box);
    // The mesh holds its own surroundings. Lumping adds about the variance that interpolation
    // takes.
    Matern lumped =
        model.prior().withBoundary(Boundary.ROBIN).withOptions(model.prior().options().lumped());
    FineScale fine = new FineScale(model, whole);
    ConditionedField field =
        new ConditionedField(
            new MaternDiscretisation(lumped, whole).field(),
            model.data(),
            model.data().evaluation(whole),
            fine.errorVariances());
    return new Kriging(model, field, region != null ? region : box, fine);
  }

  public ConditionedModel model() {
    return model;
  }

  /** The space of the maps and the samples. */
  @Override
  public FunctionSpace space() {
    return space;
  }

  /** The field that is solved for. On a default mesh it reaches a range beyond the maps. */
  public ConditionedField field() {
    return field;
  }

  public double logLikelihood() {
    return field.logLikelihood() + (fine == null ? 0 : fine.logLikelihoodOfRepeats());
  }

  public FeFunction mean() {
    return FeFunction.of(space, means(view, atNodes()));
  }

  /** The variance at each node, computed at the first call. */
  public Variances nodalVariances() {
    Variances kept = memo.get("variances", () -> variances(view, atNodes()));
    return new Variances(kept.values().clone(), kept.error(), kept.method());
  }

  /** The root of the variance at each node. Between nodes, {@link #predict} is more accurate. */
  public FeFunction standardDeviation() {
    return nodalVariances().in(space).map(Math::sqrt);
  }

  public Prediction predict(double... point) {
    return predict(List.of(point)).get(0);
  }

  public List<Prediction> predict(List<double[]> points) {
    if (points.isEmpty()) {
      return List.of();
    }
    SparseMatrix evaluation = evaluation(points);
    List<Correction> corrections = corrections(points);
    double[] means = means(evaluation, corrections);
    Variances found = variances(evaluation, corrections);
    found.noticeIfSampled();
    double[] variances = found.values();
    return IntStream.range(0, means.length)
        .mapToObj(i -> new Prediction(means[i], Math.sqrt(variances[i])))
        .toList();
  }

  /** The values of samples 0 to count - 1 at the points, one array for each sample. */
  public List<double[]> samplesAt(List<double[]> points, long seed, int count) {
    SparseMatrix evaluation = evaluation(points);
    List<Correction> corrections = corrections(points);
    Numbers.requireNonNegative("The number of samples", count);
    List<double[]> samples = new ArrayList<>();
    int batch = Math.max(batchSize(), Parallel.threads() * Noise.BLOCK);
    for (int first = 0; first < count; first += batch) {
      for (Block block :
          draw(new Noise(seed, first, Math.min(batch, count - first)), evaluation, corrections)) {
        IntStream.range(0, block.columns()).mapToObj(block::column).forEach(samples::add);
      }
    }
    return samples;
  }

  /** Compares the predictions with measurements that they did not use. */
  public Validation validate(Measurements held) {
    held.evaluation(space);
    List<Prediction> predictions = predict(held.points());
    double[] values = held.values();
    double squares = 0;
    int covered = 0;
    for (int i = 0; i < values.length; i++) {
      double error = values[i] - predictions.get(i).mean();
      squares += error * error;
      covered +=
          Math.abs(error) <= NORMAL_975 * Math.hypot(predictions.get(i).sd(), model.noise())
              ? 1
              : 0;
    }
    return new Validation(
        values.length, Math.sqrt(squares / values.length), (double) covered / values.length);
  }

  @Override
  public List<Block> draw(Noise noise) {
    return draw(noise, view, atNodes());
  }

  @Override
  public int batchSize() {
    return field.batchSize();
  }

  @Override
  public Optional<FractionalOperator.Summary> summary() {
    return field.summary();
  }

  private double[] means(SparseMatrix evaluation, List<Correction> corrections) {
    double[] means = evaluation.times(field.mean().values());
    Arrays.setAll(means, i -> corrections.get(i).mean(means[i]));
    return means;
  }

  private Variances variances(SparseMatrix evaluation, List<Correction> corrections) {
    Variances variances = field.variancesOf(evaluation);
    double[] values = variances.values();
    Arrays.setAll(values, i -> corrections.get(i).variance(values[i]));
    return variances;
  }

  private List<Block> draw(Noise noise, SparseMatrix evaluation, List<Correction> corrections) {
    List<Block> blocks = field.draw(noise);
    List<Block> normals = noise.normals("fine scale", corrections.size());
    double[] kept = corrections.stream().mapToDouble(c -> 1 - c.weight()).toArray();
    double[] shifts = corrections.stream().mapToDouble(Correction::shift).toArray();
    double[] sds = corrections.stream().mapToDouble(c -> Math.sqrt(c.variance())).toArray();
    return Parallel.map(
        blocks.size(),
        b -> {
          Block sample = Blocks.scaleAndShift(evaluation.times(blocks.get(b)), kept, shifts);
          sample.add(1, Blocks.scaleAndShift(normals.get(b), sds, null));
          return sample;
        });
  }

  private List<Correction> atNodes() {
    return memo.get("corrections", () -> corrections(Arrays.asList(space.dofCoordinates())));
  }

  private List<Correction> corrections(List<double[]> points) {
    FineScale scale = fine;
    return scale == null
        ? Collections.nCopies(points.size(), Correction.NONE)
        : Parallel.map(points.size(), i -> scale.at(points.get(i)));
  }

  private SparseMatrix evaluation(List<double[]> points) {
    Measurements.requireInside(space.mesh(), points, i -> "Target " + i);
    return field.space().evaluationAt(points);
  }

  private static FunctionSpace linear(Mesh mesh) {
    return FunctionSpace.of(mesh, "P", 1);
  }
}
