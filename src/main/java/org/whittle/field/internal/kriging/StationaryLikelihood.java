package org.whittle.field.internal.kriging;

import java.awt.Shape;
import java.util.Arrays;
import java.util.List;
import org.whittle.field.Measurements;
import org.whittle.field.internal.matern.Anisotropy;
import org.whittle.linalg.Block;
import org.whittle.mesh.PointTree;

/**
 * The likelihood under the covariance itself, with no mesh: exact for up to {@link #DENSE} points,
 * and {@link Vecchia}'s beyond. Its quick form is Vecchia's with a sample of the later points.
 */
public final class StationaryLikelihood implements Likelihood {
  /** The points that have their exact joint density in Vecchia's form. */
  public static final int EXACT = 600;

  public static final int DENSE = 2000;
  private static final int SAMPLED = 4000;

  private final Measurements data;
  private final List<double[]> columns;
  private final Anisotropy anisotropy;
  private final List<double[]> given;
  private final double[][] points;
  private final double[][] rows;
  private final Vecchia.Plan sampled;
  private final Vecchia.Plan whole;

  /** For the columns of X. */
  public StationaryLikelihood(Measurements data, List<double[]> columns, Anisotropy anisotropy) {
    this.data = data;
    this.columns = columns;
    this.anisotropy = anisotropy;
    List<double[]> places = data.points();
    double[][] placed = new Metric(data, anisotropy).place(places);
    int[] order = Metric.coarseToFine(placed);
    given = Arrays.stream(order).mapToObj(places::get).toList();
    points = Metric.select(placed, order);
    rows = Rows.of(Block.ofColumns(columns), order, false);
    PointTree tree = new PointTree(List.of(points));
    int n = points.length;
    sampled =
        Vecchia.Plan.sampled(points, tree, n <= EXACT ? n : EXACT / 2, Vecchia.NEIGHBOURS, SAMPLED);
    whole = Vecchia.Plan.of(points, tree, n <= DENSE ? n : EXACT, Vecchia.NEIGHBOURS);
  }

  @Override
  public Terms at(Shape shape, boolean quick) {
    double[][] placed =
        shape.anisotropy() == anisotropy
            ? points
            : new Metric(data, shape.anisotropy()).place(given);
    Vecchia factor =
        new Vecchia(placed, quick ? sampled : whole, new Kernel(shape.scales()), shape.noise());
    return new Terms(factor.logDeterminant(), factor.gram(rows, columns.size()));
  }

  @Override
  public boolean hasQuickForm() {
    return points.length > EXACT;
  }

  @Override
  public Likelihood suitedTo(Anisotropy other) {
    return hasQuickForm() ? new StationaryLikelihood(data, columns, other) : this;
  }
}
