package org.whittle.field;

import java.util.Arrays;
import java.util.List;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.internal.matern.Resolution;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * A Matern field given measurements y_i = T(x_i) + e_i, with independent Gaussian errors e_i. Its
 * samples are the prior's own, corrected by kriging, so they are coupled across levels as those
 * are.
 */
public final class ConditionedModel implements FieldModel {
  private static final long serialVersionUID = 1;

  private final Matern prior;
  private final Measurements data;
  private final double noise;
  private final boolean allowsForCells;

  private ConditionedModel(Matern prior, Measurements data, double noise, boolean allowsForCells) {
    this.prior = prior;
    this.data = data;
    this.noise = noise;
    this.allowsForCells = allowsForCells;
  }

  /** With the standard deviation of a measurement's error, which may be 0. */
  public static ConditionedModel of(Matern prior, Measurements data, double noiseSd) {
    Numbers.requireNonNegative("noise", noiseSd);
    return new ConditionedModel(prior, noiseSd == 0 ? data.exact() : data, noiseSd, false);
  }

  public Matern prior() {
    return prior;
  }

  public Measurements data() {
    return data;
  }

  /** The standard deviation of a measurement's error. */
  public double noise() {
    return noise;
  }

  @Override
  public ConditionedField on(FunctionSpace space) {
    SparseMatrix evaluation = data.evaluation(space);
    return new ConditionedField(prior.on(space), data, evaluation, errorVariances(space));
  }

  /**
   * The same model, for a mesh that its noise was not chosen for. Where measurements share a cell,
   * their noise is at least what the cell leaves out of the field: else the slope between them
   * would be carried across the whole cell.
   */
  ConditionedModel allowingForCells() {
    return new ConditionedModel(prior, data, noise, true);
  }

  private double[] errorVariances(FunctionSpace space) {
    double[] variances = new double[data.size()];
    Arrays.fill(variances, noise * noise);
    if (!allowsForCells) {
      return variances;
    }
    Mesh mesh = space.mesh();
    Resolution resolution = Resolution.of(this);
    List<double[]> points = data.points();
    double[] spacings = new Resolution.Spacing(points).of(points);
    for (int i = 0; i < variances.length; i++) {
      double cell =
          mesh.cellDiameter(mesh.locator().locate(points.get(i)).cell())
              / Math.max(1, space.degree());
      if (spacings[i] < cell) {
        variances[i] = Math.max(variances[i], resolution.lostAcross(cell) / 2);
      }
    }
    var raised =
        Arrays.stream(variances).filter(variance -> variance > noise * noise).summaryStatistics();
    if (raised.getCount() > 0) {
      Notices.say(
          "%s measurements lie closer to another than the mesh resolves, so their noise is raised, to at most %s. A finer mesh avoids this.",
          raised.getCount(), Numbers.format(Math.sqrt(raised.getMax()), 2));
    }
    return variances;
  }

  @Override
  public ConditionedModel atLeastAsAccurateAs(double tolerance) {
    return new ConditionedModel(prior.atLeastAsAccurateAs(tolerance), data, noise, allowsForCells);
  }

  @Override
  public String toString() {
    return prior + ", given " + data + " with noise " + Numbers.format(noise);
  }
}
