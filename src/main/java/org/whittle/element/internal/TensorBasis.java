package org.whittle.element.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.whittle.element.CellType;
import org.whittle.element.FiniteElement;

/** The products of an interval's basis along each axis, with the first axis running fastest. */
public record TensorBasis(FiniteElement line, int dim) implements Basis {
  public List<double[]> nodes() {
    List<double[]> nodes = new ArrayList<>();
    for (int i = 0; i < Math.pow(line.size(), dim); i++) {
      double[] reference = new double[dim];
      for (int k = 0, rest = i; k < dim; k++, rest /= line.size()) {
        reference[k] = line.node(rest % line.size())[1];
      }
      nodes.add(CellType.point(reference));
    }
    return nodes;
  }

  @Override
  public double[] derivatives(int component, List<Integer> axes, double[] point) {
    double[] products = {1};
    for (int k = 0; k < dim; k++) {
      double[] factors =
          line.derivatives(
              Collections.nCopies(Collections.frequency(axes, k), 0), CellType.point(point[k + 1]));
      double[] lower = products;
      products = new double[lower.length * factors.length];
      Arrays.setAll(products, i -> lower[i % lower.length] * factors[i / lower.length]);
    }
    return products;
  }
}
