package org.whittle.element;

import java.util.List;
import java.util.function.Function;

/**
 * The degrees of freedom of a vector element on one entity of the reference simplex. Each is the
 * mean over the entity of the function's dot product with a weight.
 *
 * @param entity its ascending vertices
 * @param weights takes the entity's own barycentric coordinates to the weights there, as
 *     [moment][axis]
 */
public record Moments(List<Integer> entity, Function<double[], double[][]> weights) {}
