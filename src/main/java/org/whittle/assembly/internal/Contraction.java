package org.whittle.assembly.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.assembly.internal.Lowering.Slot;
import org.whittle.assembly.internal.Lowering.Term;
import org.whittle.element.FiniteElement;
import org.whittle.element.Polynomials;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Scalar;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Emits an element tensor as one matrix product, A(ij) = sum over k of R(ij, k) X(k), where R is
 * fixed and X holds each cell's geometry and coefficients. For the terms g s P(ij), with P the
 * product of two reference basis derivatives, X(k) is one of:
 *
 * <ul>
 *   <li>g, if s is 1;
 *   <li>g times a moment of s against an orthonormal basis for P's degree, if those are few;
 *   <li>g s at a quadrature point, otherwise.
 * </ul>
 *
 * <p>Where R would be too large, a {@link PointSum} takes its place.
 */
final class Contraction {
  /** The entries that R may have for one product P. */
  private static final int LARGEST_TABLE = 1 << 17;

  private final Lowering lowering;
  private final Program program;
  private final Domain domain;
  private final QuadratureRule rule;

  /** Whether the products P are polynomials of one simplex, and so have moments. */
  private final boolean polynomial;

  private final @Nullable FiniteElement test;
  private final @Nullable FiniteElement trial;
  private final int rows;
  private final int columns;
  private final Map<List<Object>, ReferenceTable> bases = new HashMap<>();
  private final Map<List<Integer>, List<Integer>> moments = new HashMap<>();

  private Contraction(
      Lowering lowering, Mesh mesh, Domain domain, List<FunctionSpace.Leaf> arguments) {
    this.lowering = lowering;
    this.program = lowering.program;
    this.domain = domain;
    this.rule = domain.rules().get(0);
    this.polynomial = domain.sides() == 1 && mesh.cellType().isSimplex();
    this.test = arguments.isEmpty() ? null : arguments.get(0).space().element();
    this.trial = arguments.size() < 2 ? null : arguments.get(1).space().element();
    this.rows = test == null ? 1 : test.size();
    this.columns = trial == null ? 1 : trial.size();
  }

  /**
   * The kernel whose outputs are the element tensor, by test side and component, trial side and
   * component, i and j.
   */
  static CompiledIntegrand compile(
      Structure structure,
      Scalar integrand,
      Mesh mesh,
      Domain domain,
      List<FunctionSpace.Leaf> arguments) {
    Lowering lowering =
        new Lowering(
            structure,
            List.of(integrand),
            mesh,
            IntStream.range(0, domain.sides()).mapToObj(domain::points).toList());
    Contraction contraction = new Contraction(lowering, mesh, domain, arguments);
    IntUnaryOperator blocks =
        k -> k < arguments.size() ? domain.sides() * arguments.get(k).space().components() : 1;
    IntStream.Builder outputs = IntStream.builder();
    for (int a = 0; a < blocks.applyAsInt(0); a++) {
      for (int b = 0; b < blocks.applyAsInt(1); b++) {
        Arrays.stream(contraction.block(integrand, a, b)).forEach(outputs);
      }
    }
    return lowering.program.finish(outputs.build().toArray());
  }

  private int[] block(Scalar integrand, int testComponent, int trialComponent) {
    Map<List<Slot>, Map<Integer, Integer>> factors = new LinkedHashMap<>();
    for (var entry : lowering.terms(integrand).entrySet()) {
      Term term = entry.getKey();
      if (Math.max(0, term.test().component()) == testComponent
          && Math.max(0, term.trial().component()) == trialComponent) {
        int g = entry.getValue();
        boolean varies = program.varies(g);
        factors
            .computeIfAbsent(List.of(term.test(), term.trial()), slots -> new LinkedHashMap<>())
            .merge(
                varies ? program.times(g, term.varying()) : term.varying(),
                varies ? program.one : g,
                program::plus);
      }
    }
    if (trial != null && factors.entrySet().stream().anyMatch(this::isTooLarge)) {
      return pointSum(factors);
    }
    // R's columns by their register in X. Mirrored terms share a register, and so a column.
    Map<Integer, double[]> reference = new LinkedHashMap<>();
    factors.forEach(
        (slots, factorOf) -> addColumns(slots.get(0), slots.get(1), factorOf, reference));
    reference.remove(program.zero);
    return multiply(reference);
  }

  private boolean isTooLarge(Map.Entry<List<Slot>, Map<Integer, Integer>> product) {
    int degree = degree(test, product.getKey().get(0)) + degree(trial, product.getKey().get(1));
    return !product.getValue().keySet().equals(Set.of(program.one))
        && (long) rows
                * columns
                * (polynomial ? Polynomials.count(rule.point(0).length - 1, degree) : rule.size())
            > LARGEST_TABLE;
  }

  private int[] pointSum(Map<List<Slot>, Map<Integer, Integer>> factors) {
    List<Slot> left = factors.keySet().stream().map(slots -> slots.get(0)).distinct().toList();
    List<Slot> right = factors.keySet().stream().map(slots -> slots.get(1)).distinct().toList();
    List<Integer> inputs = new ArrayList<>();
    for (Slot a : left) {
      for (Slot b : right) {
        int sum = program.zero;
        for (var term : factors.getOrDefault(List.of(a, b), Map.of()).entrySet()) {
          sum = program.plus(sum, program.times(term.getValue(), term.getKey()));
        }
        inputs.addAll(program.everyPoint(sum));
      }
    }
    PointSum sum =
        new PointSum(
            rule,
            left.stream().map(slot -> basis(test, slot, rule)).toList(),
            right.stream().map(slot -> basis(trial, slot, rule)).toList());
    return program.pointSum(sum, inputs).stream().mapToInt(r -> r).toArray();
  }

  private void addColumns(
      Slot testSlot,
      Slot trialSlot,
      Map<Integer, Integer> factorOf,
      Map<Integer, double[]> reference) {
    int degree = degree(test, testSlot) + degree(trial, trialSlot);
    int dim = rule.point(0).length - 1;
    int count = Polynomials.count(dim, degree);
    boolean byMoments = polynomial && (count == 1 || 2 * count <= rule.size());
    Integer constant = factorOf.remove(program.one);
    if (constant != null) {
      ReferenceTable weights =
          new ReferenceTable(
              1, k -> IntStream.range(0, rule.size()).mapToDouble(rule::weight).toArray());
      accumulate(reference, List.of(constant), weights, rule, testSlot, trialSlot);
    }
    if (factorOf.isEmpty()) {
      return;
    }
    List<Integer> inputs =
        new ArrayList<>(Collections.nCopies(byMoments ? count : rule.size(), program.zero));
    factorOf.forEach(
        (s, g) -> {
          List<Integer> samples =
              byMoments
                  ? moments.computeIfAbsent(
                      List.of(s, degree), key -> program.weighted(momentWeights(rule, degree), s))
                  : program.everyPoint(s);
          for (int k = 0; k < inputs.size(); k++) {
            inputs.set(k, program.plus(inputs.get(k), program.times(g, samples.get(k))));
          }
        });
    QuadratureRule over = byMoments ? QuadratureRule.of(dim, 2 * degree) : rule;
    accumulate(
        reference,
        inputs,
        byMoments ? momentWeights(over, degree) : null,
        over,
        testSlot,
        trialSlot);
  }

  /**
   * Adds to input k's column the sum over the points q of weights(k, q) P(ij) at q. With no
   * weights, input k belongs to point k.
   */
  private void accumulate(
      Map<Integer, double[]> reference,
      List<Integer> inputs,
      @Nullable ReferenceTable weights,
      QuadratureRule over,
      Slot testSlot,
      Slot trialSlot) {
    ReferenceTable left = basis(test, testSlot, over);
    ReferenceTable right = basis(trial, trialSlot, over);
    List<double[]> sums =
        inputs.stream()
            .map(input -> reference.computeIfAbsent(input, key -> new double[rows * columns]))
            .toList();
    double[] product = new double[rows * columns];
    for (int q = 0; q < over.size(); q++) {
      for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
          product[i * columns + j] = left.get(q, i) * right.get(q, j);
        }
      }
      if (weights == null) {
        add(over.weight(q), product, sums.get(q));
      }
      for (int k = 0; weights != null && k < sums.size(); k++) {
        add(weights.get(k, q), product, sums.get(k));
      }
    }
  }

  private static void add(double weight, double[] term, double[] sum) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += weight * term[k];
    }
  }

  /** Emits the product. An entry that is zero, or that mirrors an earlier one, is not computed. */
  private int[] multiply(Map<Integer, double[]> reference) {
    List<double[]> table = List.copyOf(reference.values());
    double[] noise =
        table.stream()
            .mapToDouble(column -> 2e-15 * Arrays.stream(column).map(Math::abs).max().orElseThrow())
            .toArray();
    List<Integer> computed = new ArrayList<>();
    int[] source = new int[rows * columns];
    for (int ij = 0; ij < source.length; ij++) {
      int entry = ij;
      int mirror = ij % columns * columns + ij / columns;
      if (IntStream.range(0, noise.length)
          .allMatch(k -> Math.abs(table.get(k)[entry]) <= noise[k])) {
        source[ij] = -1;
      } else if (rows == columns
          && mirror < ij
          && IntStream.range(0, noise.length)
              .allMatch(k -> Math.abs(table.get(k)[entry] - table.get(k)[mirror]) <= noise[k])) {
        source[ij] = source[mirror];
      } else {
        source[ij] = computed.size();
        computed.add(ij);
      }
    }
    List<Integer> results =
        computed.isEmpty()
            ? List.of()
            : program.product(
                new ReferenceTable(computed.size(), r -> cleanRow(table, computed.get(r), noise)),
                List.copyOf(reference.keySet()));
    return Arrays.stream(source).map(r -> r < 0 ? program.zero : results.get(r)).toArray();
  }

  /** An entry's row of R, with exact zeros where rounding left a trace, since zeros cost less. */
  private static double[] cleanRow(List<double[]> table, int entry, double[] noise) {
    double[] row = new double[noise.length];
    Arrays.setAll(row, k -> Math.abs(table.get(k)[entry]) <= noise[k] ? 0 : table.get(k)[entry]);
    return row;
  }

  private static ReferenceTable momentWeights(QuadratureRule rule, int degree) {
    List<double[]> psi =
        points(rule).stream().map(point -> Polynomials.orthonormal(degree, point)).toList();
    return new ReferenceTable(
        psi.get(0).length,
        k ->
            IntStream.range(0, rule.size())
                .mapToDouble(q -> rule.weight(q) * psi.get(q)[k])
                .toArray());
  }

  private ReferenceTable basis(@Nullable FiniteElement element, Slot slot, QuadratureRule over) {
    return element == null
        ? new ReferenceTable(over.size(), q -> new double[] {1})
        : bases.computeIfAbsent(
            List.of(element, slot.side(), slot.direction(), slot.axes(), over),
            key ->
                ReferenceTable.of(
                    element,
                    slot.direction(),
                    slot.axes(),
                    slot.side() == 0 ? points(over) : domain.points(1)));
  }

  private static int degree(@Nullable FiniteElement element, Slot slot) {
    return element == null ? 0 : Math.max(0, element.embeddedDegree() - slot.axes().size());
  }

  private static List<double[]> points(QuadratureRule rule) {
    return IntStream.range(0, rule.size()).mapToObj(rule::point).toList();
  }
}
