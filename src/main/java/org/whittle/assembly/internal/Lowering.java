package org.whittle.assembly.internal;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.element.FiniteElement;
import org.whittle.form.BinaryOp;
import org.whittle.form.Scalar;
import org.whittle.form.Scalar.*;
import org.whittle.form.UnaryOp;
import org.whittle.mesh.Mesh;

/**
 * Rewrites a scalar tree as a sum of terms g s (D test) (D trial). The derivatives D are along
 * reference axes, g is constant on each cell, and s varies from point to point.
 */
final class Lowering {
  /** A component of the test or trial function, and its ascending reference derivatives. */
  record Slot(int component, List<Integer> axes) {
    static final Slot NONE = new Slot(-1, List.of());
  }

  /** A term but for its factor g. A sum of terms is a map from these to their factors. */
  record Term(Slot test, Slot trial, int varying) {}

  final Program program;
  final Geometry geometry;
  private final Structure structure;
  private final List<double[]> points;
  private final int facet;
  private final int tdim;
  private final int gdim;
  private final Map<List<Object>, ReferenceTable> tables = new HashMap<>();
  private final Map<List<Object>, Integer> atPoints = new HashMap<>();
  private final IdentityHashMap<Scalar, Map<Term, Integer>> lowered = new IdentityHashMap<>();

  /**
   * Lowers all nodes of the structure, at points in the cell or, if facet is not negative, on it.
   */
  Lowering(Structure structure, Mesh mesh, List<double[]> points, int facet) {
    this.structure = structure;
    this.points = points;
    this.facet = facet;
    this.tdim = mesh.tdim();
    this.gdim = mesh.gdim();
    this.program = new Program(points.size());
    this.geometry = new Geometry(program, tdim, gdim, points);
    structure.nodes.forEach(node -> lowered.put(node, lower(node)));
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
    if (node instanceof Argument u) {
      Map<Term, Integer> sum = new LinkedHashMap<>();
      pullBack(u.axes())
          .forEach(
              (axes, factor) -> {
                Slot slot = new Slot(u.component(), axes);
                add(
                    sum,
                    new Term(
                        u.trial() ? Slot.NONE : slot, u.trial() ? slot : Slot.NONE, program.one),
                    factor);
              });
      return sum;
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
    } else if (node instanceof Coordinate x) {
      return geometry.coordinate(x.axis());
    } else if (node instanceof Normal n) {
      if (facet < 0) {
        throw new InvalidInputException(
            "facetNormal exists only on facets, in an integral with ds; it has no values at nodes.");
      }
      return geometry.normal(facet, n.axis());
    } else if (node instanceof Tangent t) {
      return geometry.tangent(t.row(), t.column());
    } else if (node instanceof Coefficient f) {
      return coefficient(f);
    } else if (node instanceof Lambda) {
      return program.lambda(
          structure.bindingOf(node),
          IntStream.range(0, gdim).mapToObj(geometry::coordinate).toList());
    } else if (node instanceof Unary f) {
      return program.unary(f.op(), value(f.operand()));
    } else if (node instanceof Select f) {
      return program.select(value(f.condition()), value(f.ifTrue()), value(f.ifFalse()));
    }
    Binary f = (Binary) node;
    return program.binary(f.op(), value(f.left()), value(f.right()));
  }

  private int coefficient(Coefficient f) {
    FiniteElement element = f.space().element();
    List<Integer> dofs = program.dofs(structure.bindingOf(f), f.component(), element.size());
    int sum = program.zero;
    for (var part : pullBack(f.axes()).entrySet()) {
      ReferenceTable table =
          tables.computeIfAbsent(
              List.of(element, part.getKey()),
              key -> ReferenceTable.of(element, part.getKey(), points));
      int reference =
          atPoints.computeIfAbsent(List.of(table, dofs), key -> program.atPoints(table, dofs));
      sum = program.plus(sum, program.times(part.getValue(), reference));
    }
    return sum;
  }

  /** The chain rule: derivatives along physical axes as a sum of those along reference axes. */
  private Map<List<Integer>, Integer> pullBack(List<Integer> physical) {
    Map<List<Integer>, Integer> sum = Map.of(List.of(), program.one);
    for (int axis : physical) {
      Map<List<Integer>, Integer> next = new LinkedHashMap<>();
      sum.forEach(
          (axes, factor) -> {
            for (int k = 0; k < tdim; k++) {
              next.merge(
                  Stream.concat(axes.stream(), Stream.of(k)).sorted().toList(),
                  program.times(factor, geometry.inverseJacobian(k, axis)),
                  program::plus);
            }
          });
      sum = next;
    }
    return sum;
  }

  private boolean hasArguments(Scalar node) {
    return terms(node).keySet().stream()
        .anyMatch(term -> !term.test().equals(Slot.NONE) || !term.trial().equals(Slot.NONE));
  }

  private Map<Term, Integer> known(int value) {
    Map<Term, Integer> sum = new LinkedHashMap<>();
    boolean varies = program.varies(value);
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
