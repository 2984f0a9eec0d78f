package org.whittle.form;

import static org.whittle.form.Scalars.ZERO;
import static org.whittle.form.Scalars.sum;
import static org.whittle.form.Scalars.times;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.element.FiniteElement;
import org.whittle.form.Scalar.Argument;
import org.whittle.form.Scalar.Coefficient;
import org.whittle.form.Scalar.Reference;
import org.whittle.form.Scalar.Reference.Source;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.space.FunctionSpace.Leaf;

/**
 * Takes trees to the reference cell, by the chain rule and the elements' mappings. All geometry
 * ends here: the results' only leaves are constants, lambdas and {@link Reference}s, whatever the
 * cells' shape.
 *
 * @hidden
 */
public final class PullBack {
  private final Mesh mesh;
  private final List<Integer> facets;
  private final List<Leaf> arguments;
  private final List<Frame> frames;
  private final Map<List<Object>, Scalar> known = new HashMap<>();

  /**
   * For points in a cell, on one of its facets, or on a facet of two cells.
   *
   * @param facets the local facet on each side, or -1 for the cell
   * @param arguments the parts of the test and the trial space that are wanted. The others count as
   *     zero.
   */
  public PullBack(Mesh mesh, List<Integer> facets, List<Leaf> arguments) {
    this.mesh = mesh;
    this.facets = facets;
    this.arguments = arguments;
    frames = IntStream.range(0, facets.size()).mapToObj(side -> new Frame(mesh, side)).toList();
  }

  /** For known functions in cells. */
  public static List<Scalar> of(Mesh mesh, List<Scalar> trees) {
    return new PullBack(mesh, List.of(-1), List.of()).on(0, trees);
  }

  /** The tree whose mean over the reference cell or facet is the integral. */
  public Scalar integrand(Form.Integral integral) {
    Scalar value = on(0, List.of(integral.integrand())).get(0);
    return integral.measure().kind() == Measure.Kind.POINT
        ? value
        : times(value, frames.get(0).measure(facets.get(0)));
  }

  private List<Scalar> on(int side, List<Scalar> trees) {
    return Scalars.<Scalar>fold(
        trees,
        (node, operands) -> {
          if (node instanceof Scalar.Restricted f) {
            if (frames.size() == 1) {
              throw new InvalidInputException(
                  "jump, avg and the sides '+' and '-' exist only in an integral with dS.");
            }
            return f.side() == side ? operands.get(0) : on(f.side(), f.operands()).get(0);
          }
          return operands.isEmpty() ? leaf(side, node) : Scalars.rebuild(node, operands);
        });
  }

  private Scalar leaf(int side, Scalar node) {
    if (node instanceof Scalar.Constant || node instanceof Scalar.Lambda) {
      return node;
    }
    Scalar result = known.get(List.of(side, node));
    if (result == null) {
      result = pullBack(side, node);
      known.put(List.of(side, node), result);
    }
    return result;
  }

  private Scalar pullBack(int side, Scalar node) {
    Frame frame = frames.get(side);
    if (node instanceof Argument u) {
      if (!u.axes().isEmpty()) {
        return differentiate(side, u.axes(), rest -> new Argument(u.trial(), u.component(), rest));
      }
      Leaf part = arguments.get(u.trial() ? 1 : 0);
      int component = u.component() - part.firstComponent();
      return component < 0 || component >= part.space().valueSize()
          ? ZERO
          : value(side, u.trial() ? Source.TRIAL : Source.TEST, null, part.space(), component);
    } else if (node instanceof Coefficient f) {
      return f.axes().isEmpty()
          ? value(side, Source.FUNCTION, f, f.space(), f.component())
          : differentiate(
              side, f.axes(), rest -> new Coefficient(f.space(), f.values(), f.component(), rest));
    } else if (node instanceof Scalar.Normal n) {
      if (facets.get(side) < 0) {
        throw new InvalidInputException(
            "facetNormal exists only on facets, in an integral with ds; it has no values at nodes.");
      }
      return frame.normal(facets.get(side), n.axis());
    }
    return node instanceof Scalar.Tangent t
        ? frame.projector(t.row(), t.column())
        : frames.get(0).map(((Scalar.Coordinate) node).axis(), List.of());
  }

  private Scalar value(
      int side, Source source, @Nullable Coefficient function, FunctionSpace space, int component) {
    FiniteElement element = space.element();
    int first = function == null ? side * space.components() : 0;
    return element.isNodal()
        ? new Reference(source, function, element, side, first + component, 0, List.of())
        : sum(
            mesh.tdim(),
            k ->
                times(
                    frames.get(side).image(element.mapping(), k, component),
                    new Reference(source, function, element, side, first, k, List.of())));
  }

  /** Along the last of the axes, from the leaf that has the others. */
  private Scalar differentiate(
      int side, List<Integer> axes, Function<List<Integer>, Scalar> withAxes) {
    int axis = axes.get(axes.size() - 1);
    if (axes.get(0) != axis && !mesh.isAffine() && mesh.tdim() < mesh.gdim()) {
      throw new InvalidInputException(
          "Mixed second derivatives do not commute on a curved surface, and are not supported there. div(grad(f)) is.");
    }
    List<Scalar> lower =
        List.of(leaf(side, withAxes.apply(List.copyOf(axes.subList(0, axes.size() - 1)))));
    return sum(
        mesh.tdim(),
        k ->
            times(
                frames.get(side).gradient(k, axis),
                Derivatives.of(lower, node -> along(k, node)).get(0)));
  }

  private Scalar along(int k, Scalar node) {
    if (!(node instanceof Reference f)) {
      return ZERO;
    }
    boolean total = mesh.cellType().isSimplex() || (f.source() == Source.MAP && mesh.isAffine());
    return (total ? f.axes().size() : Collections.frequency(f.axes(), k))
            >= f.element().embeddedDegree()
        ? ZERO
        : new Reference(
            f.source(),
            f.function(),
            f.element(),
            f.side(),
            f.component(),
            f.direction(),
            Derivatives.with(f.axes(), k));
  }
}
