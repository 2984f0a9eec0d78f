package org.whittle.form;

import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.whittle.element.FiniteElement;
import org.whittle.space.FunctionSpace;

/**
 * A node of an integrand, as an assembler sees it. Nodes are shared, so a tree can be exponentially
 * larger than its graph: walk it with {@link #postOrder}, and key maps by identity. Later versions
 * may add kinds of node for new features.
 */
public sealed interface Scalar extends Serializable {
  /** The nodes that this one is computed from. */
  default List<Scalar> operands() {
    return List.of();
  }

  /** Each distinct node below the roots once, operands before their users. */
  static List<Scalar> postOrder(List<Scalar> roots) {
    List<Scalar> order = new ArrayList<>();
    IdentityHashMap<Scalar, Boolean> listed = new IdentityHashMap<>();
    Deque<Scalar> stack = new ArrayDeque<>(roots);
    while (!stack.isEmpty()) {
      Scalar node = stack.element();
      Boolean state = listed.putIfAbsent(node, false);
      if (state == null) {
        node.operands().forEach(stack::push);
      } else {
        stack.pop();
        if (!state) {
          listed.put(node, true);
          order.add(node);
        }
      }
    }
    return order;
  }

  /**
   * The same trees with other leaves.
   *
   * @hidden
   */
  static List<Scalar> replaceLeaves(List<Scalar> roots, UnaryOperator<Scalar> leaf) {
    return Scalars.<Scalar>fold(
        roots,
        (node, operands) ->
            operands.isEmpty() ? leaf.apply(node) : Scalars.rebuild(node, operands));
  }

  /**
   * Whether the trees may jump or have a kink inside a cell.
   *
   * @hidden
   */
  static boolean mayBreak(List<Scalar> roots) {
    Set<BinaryOp> switches =
        Set.of(BinaryOp.MIN, BinaryOp.MAX, BinaryOp.LESS, BinaryOp.LESS_OR_EQUAL, BinaryOp.EQUAL);
    return postOrder(roots).stream()
        .anyMatch(
            node ->
                node instanceof Lambda
                    || (node instanceof Unary f
                        && (f.op() == UnaryOp.ABS || f.op() == UnaryOp.SIGN))
                    || (node instanceof Binary g && switches.contains(g.op())));
  }

  /** A number. */
  record Constant(double value) implements Scalar {}

  /** A coordinate of the point. */
  record Coordinate(int axis) implements Scalar {}

  /** A component of the facet's outward unit normal. */
  record Normal(int axis) implements Scalar {}

  /** An entry of the projector onto a curve's or surface's cell. */
  record Tangent(int row, int column) implements Scalar {}

  /** A component of the test or trial function, differentiated along these ascending axes. */
  record Argument(boolean trial, int component, List<Integer> axes) implements Scalar {}

  /**
   * A component of a finite element function, differentiated along these ascending axes. The values
   * are the function's own, and must not be changed.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Coefficient(FunctionSpace space, double[] values, int component, List<Integer> axes)
      implements Scalar {}

  /** A function given by code, to be integrated as a polynomial of this degree. */
  record Lambda(PointFunction function, int degree) implements Scalar {}

  /** A distribution. A form replaces it with its projection, so assemblers never meet one. */
  record Generalised(Distribution distribution) implements Scalar {}

  /** A node as one of an interior facet's two cells has it: side 0 is '+', and side 1 is '-'. */
  record Restricted(Scalar operand, int side) implements Scalar {
    @Override
    public List<Scalar> operands() {
      return List.of(operand);
    }
  }

  /**
   * What a {@link PullBack} leaves of a function: a derivative along ascending axes of the
   * reference cell, on a side.
   *
   * @param function the finite element function, if that is the source
   * @param component that of the degrees of freedom, or the map's axis. An argument's counts on
   *     through the second side.
   * @param direction the component of a vector element's basis
   * @hidden
   */
  record Reference(
      Source source,
      @Nullable Coefficient function,
      FiniteElement element,
      int side,
      int component,
      int direction,
      List<Integer> axes)
      implements Scalar {
    /** Whose derivative it is. */
    public enum Source {
      TEST,
      TRIAL,
      FUNCTION,
      MAP
    }

    public boolean isArgument() {
      return source == Source.TEST || source == Source.TRIAL;
    }
  }

  /** A function of one node. */
  record Unary(UnaryOp op, Scalar operand) implements Scalar {
    @Override
    public List<Scalar> operands() {
      return List.of(operand);
    }
  }

  /** A function of two nodes. */
  record Binary(BinaryOp op, Scalar left, Scalar right) implements Scalar {
    @Override
    public List<Scalar> operands() {
      return List.of(left, right);
    }
  }

  /** The first value where the condition is not zero, and the second elsewhere. */
  record Select(Scalar condition, Scalar ifTrue, Scalar ifFalse) implements Scalar {
    @Override
    public List<Scalar> operands() {
      return List.of(condition, ifTrue, ifFalse);
    }
  }
}
