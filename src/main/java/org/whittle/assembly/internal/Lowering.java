package org.whittle.assembly.internal;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.whittle.element.FiniteElement;
import org.whittle.form.BinaryOp;
import org.whittle.form.Scalar;
import org.whittle.form.Scalar.*;
import org.whittle.form.Scalar.Reference;
import org.whittle.form.UnaryOp;
import org.whittle.mesh.Mesh;

/**
 * Rewrites a tree that is pulled back as a sum of terms g s (D test) (D trial). The derivatives D
 * are along reference axes, g is constant on each cell, and s varies from point to point. Unless
 * the cells are affine, hardly anything is constant, so g takes all.
 */
final class Lowering {
  /**
   * A component of the test or trial function on a side, a direction of its basis, and ascending
   * reference derivatives.
   */
  record Slot(int component, int side, int direction, List<Integer> axes) {
    static final Slot NONE = new Slot(-1, 0, 0, List.of());
  }

  /** A term but for its factor g. A sum of terms is a map from these to their factors. */
  record Term(Slot test, Slot trial, int varying) {}

  final Program program;
  private final Structure structure;
  private final Mesh mesh;

  /** On each side. */
  private final List<List<double[]>> points;

  private final Map<List<Object>, ReferenceTable> tables = new HashMap<>();
  private final Map<List<Object>, Integer> atPoints = new HashMap<>();
  private final IdentityHashMap<Scalar, Map<Term, Integer>> lowered = new IdentityHashMap<>();

  /** The structure is that of the trees before their pull-back. */
  Lowering(Structure structure, List<Scalar> trees, Mesh mesh, List<List<double[]>> points) {
    this.structure = structure;
    this.mesh = mesh;
    this.points = points;
    this.program = new Program(points.get(0).size());
    Scalar.postOrder(trees).forEach(node -> lowered.put(node, lower(node)));
  }

  Map<Term, Integer> terms(Scalar node) {
    return Objects.requireNonNull(lowered.get(node));
  }

  /** The register of a node that has no test or trial function. */
  int value(Scalar node) {
    int sum = program.zero;
    for (var term : terms(node).entrySet()) {
      sum = program.plus(sum, program.times(term.getValue(), term.getKey().varying()));
    }
    return sum;
  }

  private Map<Term, Integer> lower(Scalar node) {
    if (node instanceof Reference u && u.isArgument()) {
      Slot slot = new Slot(u.component(), u.side(), u.direction(), u.axes());
      return Map.of(
          u.source() == Reference.Source.TEST
              ? new Term(slot, Slot.NONE, program.one)
              : new Term(Slot.NONE, slot, program.one),
          program.one);
    } else if (node instanceof Unary f && f.op() == UnaryOp.NEGATE) {
      return negated(terms(f.operand()));
    } else if (node instanceof Binary f && f.op() == BinaryOp.MULTIPLY) {
      return product(terms(f.left()), terms(f.right()));
    } else if (node.operands().stream().noneMatch(this::hasArguments)) {
      return known(plain(node));
    } else if (node instanceof Select f) {
      return choice(value(f.condition()), terms(f.ifTrue()), terms(f.ifFalse()));
    }
    Binary f = (Binary) node;
    if (f.op() == BinaryOp.DIVIDE) {
      return product(terms(f.left()), known(program.over(program.one, value(f.right()))));
    }
    Map<Term, Integer> sum = new LinkedHashMap<>(terms(f.left()));
    (f.op() == BinaryOp.ADD ? terms(f.right()) : negated(terms(f.right())))
        .forEach((term, g) -> add(sum, term, g));
    return sum;
  }

  private int plain(Scalar node) {
    if (node instanceof Constant constant) {
      return program.constant(constant.value());
    } else if (node instanceof Reference f) {
      Coefficient function = f.function();
      return function == null
          ? map(f.side(), f.component(), f.axes())
          : combine(
              f.element(),
              f.side(),
              f.direction(),
              f.axes(),
              program.dofs(
                  structure.bindingOf(function), f.component(), f.side(), f.element().size()));
    } else if (node instanceof Lambda) {
      return program.lambda(
          structure.bindingOf(node),
          IntStream.range(0, mesh.gdim()).mapToObj(axis -> map(0, axis, List.of())).toList());
    } else if (node instanceof Unary f) {
      return program.unary(f.op(), value(f.operand()));
    } else if (node instanceof Select f) {
      return program.select(value(f.condition()), value(f.ifTrue()), value(f.ifFalse()));
    }
    Binary f = (Binary) node;
    return program.binary(f.op(), value(f.left()), value(f.right()));
  }

  /** Summed from differences, so that it is exact where the cell's nodes share the coordinate. */
  private int map(int side, int axis, List<Integer> axes) {
    FiniteElement element = mesh.cellType().lagrange(mesh.mapDegree());
    IntUnaryOperator node = j -> program.mapNode(side, j, mesh.gdim()).get(axis);
    int origin = node.applyAsInt(0);
    if (mesh.isAffine() && !axes.isEmpty()) {
      return program.minus(
          node.applyAsInt(mesh.cellType().isSimplex() ? axes.get(0) + 1 : 1 << axes.get(0)),
          origin);
    }
    List<Integer> differences =
        IntStream.range(0, element.size())
            .mapToObj(j -> j == 0 ? program.zero : program.minus(node.applyAsInt(j), origin))
            .toList();
    return program.plus(
        axes.isEmpty() ? origin : program.zero, combine(element, side, 0, axes, differences));
  }

  private int combine(
      FiniteElement element, int side, int direction, List<Integer> axes, List<Integer> weights) {
    ReferenceTable table =
        tables.computeIfAbsent(
            List.of(element, side, direction, axes),
            key -> ReferenceTable.of(element, direction, axes, points.get(side)));
    return atPoints.computeIfAbsent(
        List.of(table, weights), key -> program.atPoints(table, weights));
  }

  private boolean hasArguments(Scalar node) {
    return terms(node).keySet().stream()
        .anyMatch(term -> !term.test().equals(Slot.NONE) || !term.trial().equals(Slot.NONE));
  }

  private Map<Term, Integer> known(int value) {
    Map<Term, Integer> sum = new LinkedHashMap<>();
    boolean varies = mesh.isAffine() && program.varies(value);
    add(
        sum,
        new Term(Slot.NONE, Slot.NONE, varies ? value : program.one),
        varies ? program.one : value);
    return sum;
  }

  private Map<Term, Integer> negated(Map<Term, Integer> terms) {
    Map<Term, Integer> result = new LinkedHashMap<>();
    terms.forEach((term, g) -> result.put(term, program.unary(UnaryOp.NEGATE, g)));
    return result;
  }

  private Map<Term, Integer> product(Map<Term, Integer> left, Map<Term, Integer> right) {
    Map<Term, Integer> sum = new LinkedHashMap<>();
    left.forEach(
        (a, g) ->
            right.forEach(
                (b, h) ->
                    add(
                        sum,
                        new Term(
                            a.test().equals(Slot.NONE) ? b.test() : a.test(),
                            a.trial().equals(Slot.NONE) ? b.trial() : a.trial(),
                            program.times(a.varying(), b.varying())),
                        program.times(g, h))));
    return sum;
  }

  /** Selects term by term, so that a NaN in the branch not taken does no harm. */
  private Map<Term, Integer> choice(
      int condition, Map<Term, Integer> ifTrue, Map<Term, Integer> ifFalse) {
    Map<Term, Integer> sum = new LinkedHashMap<>();
    for (boolean taken : new boolean[] {true, false}) {
      (taken ? ifTrue : ifFalse)
          .forEach(
              (term, g) -> {
                int value = program.times(g, term.varying());
                int chosen =
                    program.select(
                        condition, taken ? value : program.zero, taken ? program.zero : value);
                product(
                        Map.of(new Term(term.test(), term.trial(), program.one), program.one),
                        known(chosen))
                    .forEach((t, h) -> add(sum, t, h));
              });
    }
    return sum;
  }

  private void add(Map<Term, Integer> sum, Term term, int factor) {
    if (factor != program.zero) {
      sum.merge(term, factor, program::plus);
    }
  }
}
