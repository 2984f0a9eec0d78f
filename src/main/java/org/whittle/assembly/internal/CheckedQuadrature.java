package org.whittle.assembly.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.ArithmeticUtils;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.element.QuadratureRule;
import org.whittle.element.RuleSearch;
import org.whittle.element.RuleSearch.Choice;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.form.Scalar;
import org.whittle.form.UnaryOp;
import org.whittle.mesh.CellOrder;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * Replaces a guessed rule by rules that were tried on the integrand. Fixed random functions stand
 * in for the test and the trial function, so that each cell has one number to compare.
 *
 * <p>The cells are tried in growing batches, the roughest first, and each batch gets its own rule.
 * Once a batch is easy, all smoother cells get its rule untried. So a smooth integrand costs little
 * more than one rule, and a jump or a singularity costs only the cells near it.
 */
public final class CheckedQuadrature {
  private static final int FIRST_BATCH = 64;

  /** By rank, the share of {@link RuleSearch}. */
  private static final double[] SHARES = {1e-5, RuleSearch.LOAD, 1e-2};

  /** The most points of a rule, and the most values of basis functions at them. */
  private static final double MOST_POINTS = 1 << 15;

  private static final double MOST_VALUES = 1 << 22;

  /**
   * How hard to try.
   *
   * @param points the points that one rule may take on a batch, on a small mesh
   * @param degree the first rule's least degree
   * @param noise for the integral of a square, the rounding error of its root
   */
  public record Effort(int points, int degree, double noise) {
    public static final Effort USUAL = new Effort(1 << 15, 0, 0);
  }

  private final Form form;
  private final Form.Integral integral;
  private final Effort effort;
  private final Mesh mesh;
  private final Scalar sketch;

  private CheckedQuadrature(Form form, Form.Integral integral, Effort effort) {
    this.form = form;
    this.integral = integral;
    this.effort = effort;
    this.mesh = form.mesh();
    this.sketch = without(this::random);
  }

  public static Form of(Form form, Effort effort) {
    List<Form.Integral> checked = new ArrayList<>();
    for (Form.Integral integral : form.integrals()) {
      checked.addAll(
          form.isGuessed(integral)
              ? new CheckedQuadrature(form, integral, effort).split()
              : List.of(integral));
    }
    return form.with(checked, true);
  }

  private List<Form.Integral> split() {
    Measure whole = integral.measure();
    if (whole.kind() != Measure.Kind.CELLS) {
      int count =
          Math.max(
              1,
              whole.isBoundary()
                  ? whole.region().boundaryFacets(mesh).count()
                  : whole.region().interiorFacets(mesh).count() / 2);
      Choice choice = choose(whole, count, count, 0, 0);
      RuleSearch.warn(choice.doubt(), choice.size());
      return List.of(over(whole, choice.rule()));
    }
    int[] listed = whole.region().equals(Region.all()) ? null : whole.region().cells(mesh);
    int total = listed == null ? mesh.numCells() : listed.length;
    IntUnaryOperator ranked = total <= FIRST_BATCH ? k -> k : ranking(listed, total);
    IntUnaryOperator cell = listed == null ? ranked : ranked.andThen(k -> listed[k]);
    List<Form.Integral> parts = new ArrayList<>();
    double doubt = 0;
    double size = 0;
    double tolerance = 0;
    for (int from = 0, before = -1; from < total; ) {
      int to = (int) Math.min(total, 3L * from + FIRST_BATCH);
      Choice choice = choose(cells(cell, from, to), to - from, total, size, tolerance);
      doubt += choice.doubt();
      size += choice.size();
      tolerance += choice.tolerance();
      if (choice.step() <= 1 || (choice.step() == before && before <= 3 && choice.doubt() == 0)) {
        to = total;
      }
      parts.add(over(to - from == total ? whole : cells(cell, from, to), choice.rule()));
      before = choice.step();
      from = to;
    }
    if (isWeighed()) {
      RuleSearch.warn(doubt, total);
    } else if (doubt > 0) {
      RuleSearch.warn(
          doubt,
          Math.max(
              size,
              Arrays.stream(shares(sketch, whole, form.rule(integral))).map(Math::abs).sum()));
    }
    return parts;
  }

  /** A rule for a batch, given the sum and the tolerance of the rougher ones. */
  private Choice choose(Measure batch, int count, int total, double size, double tolerance) {
    int basis =
        form.arguments().stream()
            .mapToInt(
                V -> V.leaves().stream().mapToInt(leaf -> leaf.space().element().size()).sum())
            .sum();
    double points = Math.max(effort.points(), 4.0 * total * form.rule(integral).size()) / count;
    double part = (double) count / total;
    double noise = effort.noise();
    double[] weights = isWeighed() ? weights(batch) : null;
    return new RuleSearch(
            batch.domain(mesh),
            Math.max(integral.degree(), effort.degree()),
            form.rank() == 0 ? -1 : form.leastDegree(integral),
            SHARES[form.rank()],
            Math.min(Math.min(points, MOST_POINTS), MOST_VALUES / basis),
            Scalar.mayBreak(List.of(sketch)))
        .choose(
            rule ->
                weights == null
                    ? shares(sketch, batch, rule)
                    : MathArrays.ebeMultiply(weights, shares(sketch, batch, rule)),
            sum -> part * tolerance + noise * (2 * Math.sqrt(part * (size + sum)) + noise));
  }

  /** In a matrix, a cell with a small coefficient counts as much as one with a large one. */
  private boolean isWeighed() {
    return form.rank() == 2 && !Scalar.mayBreak(List.of(sketch));
  }

  private double[] weights(Measure batch) {
    double[] sizes = shares(new Scalar.Unary(UnaryOp.ABS, sketch), batch, form.rule(integral));
    return Arrays.stream(sizes).map(size -> size > 1e-290 ? 1 / size : 0).toArray();
  }

  /**
   * The index among the region's cells of the k-th roughest. A matrix whose data are finite element
   * functions alone is assembled for sample after sample, so there an even spread must do.
   */
  private IntUnaryOperator ranking(int @Nullable [] listed, int total) {
    if (form.rank() == 2
        && Scalar.postOrder(List.of(sketch)).stream()
            .noneMatch(
                node -> node instanceof Scalar.Coordinate || node instanceof Scalar.Lambda)) {
      long stride = (long) (0.618 * total);
      while (ArithmeticUtils.gcd(stride, total) != 1) {
        stride++;
      }
      long step = stride;
      return k -> (int) (k * step % total);
    }
    Scalar data =
        without(u -> new Scalar.Constant(1 + Math.cos(u.component() + u.axes().hashCode()) / 2));
    double[] roughness =
        shares(data, integral.measure(), QuadratureRule.roughness(mesh.cellType()));
    CellOrder order = CellOrder.local(mesh);
    int[] positions = listed == null ? null : order.positions(listed);
    long[] keys = new long[total];
    double largest =
        Arrays.stream(roughness).map(Math::abs).filter(Double::isFinite).max().orElse(0);
    for (int k = 0; k < total; k++) {
      int cell = order.cell(positions == null ? k : positions[k]);
      int bits = Float.floatToIntBits((float) Math.abs(roughness[k] / largest));
      keys[k] = (long) bits << 32 | (listed == null ? cell : Arrays.binarySearch(listed, cell));
    }
    Arrays.sort(keys);
    return k -> (int) keys[total - 1 - k];
  }

  private Measure cells(IntUnaryOperator cell, int from, int to) {
    BitSet cells = new BitSet();
    IntStream.range(from, to).map(cell).forEach(cells::set);
    return integral.measure().over(Region.ofCells(cells.stream().toArray()));
  }

  private Form.Integral over(Measure measure, QuadratureRule rule) {
    return new Form.Integral(integral.integrand(), measure.withRule(rule), integral.degree());
  }

  private double[] shares(Scalar integrand, Measure measure, QuadratureRule rule) {
    return TunedAssembler.shares(
        form.with(List.of(new Form.Integral(integrand, measure.withRule(rule), 0)), false));
  }

  /** The integrand with something else for the test and the trial function. */
  private Scalar without(Function<Scalar.Argument, Scalar> standIn) {
    return Scalar.replaceLeaves(
            List.of(integral.integrand()),
            leaf -> leaf instanceof Scalar.Argument u ? standIn.apply(u) : leaf)
        .get(0);
  }

  private Scalar random(Scalar.Argument u) {
    int seed = u.trial() ? 1 : 0;
    FunctionSpace space = form.arguments().get(seed);
    FeFunction function =
        space
            .memo()
            .get(
                List.of(CheckedQuadrature.class, seed),
                () ->
                    FeFunction.of(
                        space, new SplittableRandom(seed).doubles(space.dim(), -1, 1).toArray()));
    Scalar.Coefficient f = (Scalar.Coefficient) function.components().get(u.component());
    return new Scalar.Coefficient(f.space(), f.values(), f.component(), u.axes());
  }
}
