package org.whittle.field.internal.kriging;

import java.util.List;
import org.whittle.field.ConditionedModel;
import org.whittle.field.Matern;
import org.whittle.field.Measurements;
import org.whittle.field.internal.matern.Anisotropy;
import org.whittle.field.internal.matern.MaternDiscretisation;
import org.whittle.linalg.Block;
import org.whittle.linalg.DenseVectors;
import org.whittle.space.FunctionSpace;

/**
 * The parts of the Gaussian likelihood of values y at fixed points, for the covariance R of a field
 * with sigma 1 plus independent errors. Sigma and the trend follow from them in closed form.
 */
public interface Likelihood {
  /** What R depends on. The noise is a variance, and the scales' variances add up to 1. */
  record Shape(List<Kernel.Scale> scales, Anisotropy anisotropy, double noise) {}

  /** ln det R and X^T R^-1 X, where X is y and then the trend's terms. */
  @SuppressWarnings("ArrayRecordComponent")
  record Terms(double logDeterminant, double[][] gram) {}

  /** The quick form is a smooth approximation, for finding the way. */
  Terms at(Shape shape, boolean quick);

  default boolean hasQuickForm() {
    return false;
  }

  /** The same, with any neighbours chosen for this anisotropy. */
  default Likelihood suitedTo(Anisotropy anisotropy) {
    return this;
  }

  /** The likelihood under a field like this one, discretised in the space. */
  static Likelihood on(
      FunctionSpace space, Matern like, Measurements data, List<double[]> columns) {
    return (shape, quick) -> {
      Kernel.Scale scale = shape.scales().get(0);
      Matern field =
          like.withShape(scale.nu(), scale.range()).withSigma(1).withAnisotropy(shape.anisotropy());
      MeshKriging discrete =
          MeshKriging.whole(
              new MaternDiscretisation(field, space).field(),
              ConditionedModel.of(field, data, Math.sqrt(shape.noise())));
      List<double[]> solved = discrete.solve(Block.ofColumns(columns)).toColumns();
      return new Terms(
          discrete.logDeterminant(),
          columns.stream()
              .map(a -> solved.stream().mapToDouble(b -> DenseVectors.dot(a, b)).toArray())
              .toArray(double[][]::new));
    };
  }
}
