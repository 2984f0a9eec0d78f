package org.whittle.form;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.element.QuadratureRule;
import org.whittle.linalg.SparsityPattern;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * A sum of integrals on one mesh. Its rank is 0 with no test function, 1 with a test function, and
 * 2 with a trial function too.
 */
public final class Form implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * Estimates above these, by dimension, mostly come from nested functions, and are far too high.
   */
  private static final int[] DEGREE_CAP = {40, 30, 22};

  /** The highest degree to which a distribution is resolved. */
  private static final int PROJECTION_CAP = 10;

  /**
   * One scalar tree over one measure, with the degree that quadrature must reach. Assemblers take
   * the rule from {@link #rule}, which may be finer.
   */
  public record Integral(Scalar integrand, Measure measure, int degree) implements Serializable {}

  private final Mesh mesh;
  final Signature signature;
  private final List<Integral> integrals;

  private Form(Mesh mesh, Signature signature, List<Integral> integrals) {
    this.mesh = mesh;
    this.signature = signature;
    this.integrals = integrals;
  }

  /**
   * A form in UFL's syntax. The names stand for expressions, numbers, measures, forms or a mesh.
   * Unless they are among them, x, n and h are the coordinate, the normal and the cell's diameter.
   * {@code a == L} gives a - L.
   */
  public static Form parse(String text, Map<String, ?> names) {
    return new UflParser(text, names).parse(UflNames::form);
  }

  static Form integrate(Expr expr, Measure measure) {
    if (!expr.shape().isEmpty()) {
      throw InvalidInputException.of(
          "Only a scalar can be integrated, not %s. Use inner, dot or get.", expr.describeShape());
    }
    Signature given = expr.signature;
    Mesh mesh =
        given.mesh() == null && given.noise() != null
            ? given.noise()
            : expr.requireMesh("be integrated");
    if (given.trial() != null && given.test() == null) {
      throw new InvalidInputException(
          "The integrand has " + given.arguments() + " but no test function.");
    }
    Signature signature =
        new Signature(mesh, given.test(), given.trial(), given.noise(), given.affine());
    List<Scalar> integrand =
        given.noise() == null ? expr.components() : resolveNoise(expr, mesh, measure);
    Restrictions.check(integrand.get(0), measure);
    Form form =
        new Form(mesh, signature, List.of(integral(integrand.get(0), measure, signature, mesh)));
    form.check(measure);
    return form;
  }

  private static Integral integral(
      Scalar integrand, Measure measure, Signature signature, Mesh mesh) {
    List<Scalar> roots = List.of(integrand);
    int degree =
        Math.min(
            Degrees.of(roots, signature) + Degrees.ofMeasure(mesh), DEGREE_CAP[mesh.tdim() - 1]);
    // An element of degree p resolves p more orders of the data than the estimate allows for.
    if (signature.test() != null
        && signature.trial() == null
        && signature.noise() == null
        && !Degrees.isExact(roots, signature)) {
      degree = Math.max(degree, 2 * signature.test().embeddedDegree() + 2);
    }
    return new Integral(integrand, measure, measure.degree().orElse(degree));
  }

  /** The form with each integrand changed, and without those that vanish. */
  Form map(Signature changed, UnaryOperator<Scalar> change) {
    return new Form(
        mesh,
        changed,
        integrals.stream()
            .map(i -> integral(change.apply(i.integrand()), i.measure(), changed, mesh))
            .filter(i -> !Scalars.is(i.integrand(), 0))
            .toList());
  }

  private static List<Scalar> resolveNoise(Expr expr, Mesh mesh, Measure measure) {
    if (measure.kind() != Measure.Kind.CELLS || measure.isLumped()) {
      throw new InvalidInputException(
          "White noise has no point values, so it can be integrated only with dx, not with ds, dS, dP or lumped.");
    }
    int degree = Math.min(expr.estimatedDegree(), PROJECTION_CAP);
    return Scalar.replaceLeaves(
        expr.components(),
        leaf ->
            leaf instanceof Scalar.Generalised noise
                ? noise.distribution().projectOnto(mesh, degree).component(0)
                : leaf);
  }

  /** Lets an unknown tag, or an element that cannot be lumped, fail where the form is written. */
  private void check(Measure measure) {
    if (measure.isLumped()) {
      lumpingRule();
    }
    if (measure.kind() == Measure.Kind.POINT) {
      mesh.locator().locate(measure.point());
    } else if (measure.kind() == Measure.Kind.INTERIOR_FACETS) {
      measure.region().interiorFacets(mesh);
      if (measure.region().equals(Region.all())
          && arguments().stream().anyMatch(space -> !space.periodicAxes().isEmpty())) {
        Notices.say(
            "dS leaves out the facets where the periodic space's sides are joined, so no term couples the cells across them.");
      }
    } else if (!measure.region().equals(Region.all())) {
      if (measure.isBoundary()) {
        measure.region().boundaryFacets(mesh);
      } else {
        measure.region().cells(mesh);
      }
    }
  }

  /** The integral of u . v, for trial functions u of one space and test functions v of another. */
  public static Form mass(FunctionSpace trial, FunctionSpace test, Measure measure) {
    return Operators.inner(Expr.trialFunction(trial), Expr.testFunction(test)).times(measure);
  }

  public Form plus(Form other) {
    return new Form(
        mesh,
        signature.plus(other.signature),
        Stream.concat(integrals.stream(), other.integrals.stream()).toList());
  }

  public Form minus(Form other) {
    return plus(other.negate());
  }

  public Form times(double factor) {
    Scalar constant = Expr.of(factor).component(0);
    return new Form(
        mesh,
        signature,
        integrals.stream()
            .map(i -> new Integral(Scalars.times(constant, i.integrand()), i.measure(), i.degree()))
            .toList());
  }

  /** The form with each integrand times a scalar. */
  Form times(Expr factor) {
    Scalar scalar = factor.plainScalar("A form's factor");
    if (factor.mesh().isPresent()) {
      throw new InvalidInputException(
          "Only a constant can multiply a whole form. Put the factor inside the integral, before its measure.");
    }
    return map(signature, integrand -> Scalars.times(scalar, integrand));
  }

  public Form dividedBy(double divisor) {
    return times(1 / divisor);
  }

  public Form negate() {
    return times(-1);
  }

  public int rank() {
    return arguments().size();
  }

  public Mesh mesh() {
    return mesh;
  }

  /** The test space and then the trial space, as far as the form has them. */
  public List<FunctionSpace> arguments() {
    FunctionSpace test = signature.test();
    FunctionSpace trial = signature.trial();
    return test == null ? List.of() : trial == null ? List.of(test) : List.of(test, trial);
  }

  /** Whether a distribution such as white noise went into the form. */
  public boolean hasDistribution() {
    return signature.noise() != null;
  }

  /** The pattern of a bilinear form's matrix. */
  public SparsityPattern pattern() {
    List<FunctionSpace> spaces = requireRank(2, "The form of a matrix").arguments();
    return integrals.stream().anyMatch(i -> i.measure().kind() == Measure.Kind.INTERIOR_FACETS)
        ? spaces.get(0).facetPattern(spaces.get(1))
        : spaces.get(0).pattern(spaces.get(1));
  }

  public List<Integral> integrals() {
    return integrals;
  }

  /** The rule for one of this form's integrals, on the reference cell or the reference facet. */
  public QuadratureRule rule(Integral integral) {
    Measure measure = integral.measure();

    return measure.isLumped()
        ? lumpingRule()
        : measure
            .rule()
            .orElseGet(() -> QuadratureRule.of(measure.domain(mesh), integral.degree()));
  }

  /**
   * Whether the integral's rule is a guess: it is not known to be exact, and nobody chose it.
   *
   * @hidden
   */
  public boolean isGuessed(Integral integral) {
    Measure measure = integral.measure();
    List<Scalar> roots = List.of(integral.integrand());
    return measure.degree().isEmpty()
        && measure.rule().isEmpty()
        && !measure.isLumped()
        && !hasDistribution()
        && measure.kind() != Measure.Kind.POINT
        && (!Degrees.isExact(roots, signature)
            || Degrees.of(roots, signature) + Degrees.ofMeasure(mesh) > integral.degree()
            // Bent cells make most integrands rational. In the cells of a system, the estimate
            // keeps the elements' order.
            || (!mesh.isAffine() && (rank() == 0 || measure.kind() != Measure.Kind.CELLS)));
  }

  /**
   * The lowest degree of quadrature that keeps the order of the elements, for a form of rank 1 or
   * 2.
   *
   * @hidden
   */
  public int leastDegree(Integral integral) {
    return rank() == 1
        ? 2 * arguments().get(0).embeddedDegree()
        : Degrees.ofArguments(List.of(integral.integrand()), signature);
  }

  /**
   * Other integrals on this mesh, with the same test and trial functions or with none.
   *
   * @hidden
   */
  public Form with(List<Integral> others, boolean keepArguments) {
    return new Form(mesh, keepArguments ? signature : Signature.on(mesh), List.copyOf(others));
  }

  /** This form, once it is sure to have the rank that its role needs. */
  public Form requireRank(int rank, String role) {
    if (signature.affine()) {
      throw InvalidInputException.of(
          "%s has terms with the trial function and terms without it. Write a(u, v) and L(v) apart, or part them with lhs and rhs.",
          role);
    }
    if (rank() != rank) {
      String wanted =
          List.of(
                  "a functional, with no test function",
                  "a linear form, with a test function only",
                  "a bilinear form, with a test and a trial function")
              .get(rank);
      throw new InvalidInputException(
          role + " must be " + wanted + ", but it has " + signature.arguments() + ".");
    }
    return this;
  }

  @Override
  public String toString() {
    return Printer.of(this)
        + ": a form of rank "
        + rank()
        + " on "
        + (rank() == 0 ? mesh : arguments().get(0));
  }

  private QuadratureRule lumpingRule() {
    FunctionSpace test = signature.test();
    if (test == null) {
      throw new InvalidInputException(
          "A lumped integral needs a test function, whose nodes it uses.");
    }
    return test.element().lumpingRule();
  }
}
