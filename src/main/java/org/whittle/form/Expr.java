package org.whittle.form;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.form.Scalar.*;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * An immutable scalar, vector or matrix expression. It holds one {@link Scalar} for each component,
 * row by row. {@link Operators} has the functions of expressions.
 */
public sealed class Expr implements Serializable permits FeFunction {
  private static final long serialVersionUID = 1;

  private final List<Integer> shape;
  private final List<Scalar> components;
  final Signature signature;

  Expr(List<Integer> shape, List<Scalar> components, Signature signature) {
    this.shape = shape;
    this.components = components;
    this.signature = signature;
  }

  public static Expr of(double value) {
    return scalar(
        new Constant(Numbers.requireFinite("A constant in a form", value)), Signature.NONE);
  }

  /** A function given by code, which quadrature treats as a polynomial of the given degree. */
  public static Expr of(Mesh mesh, int degree, PointFunction function) {
    Numbers.requireNonNegative("A lambda's degree", degree);
    return scalar(new Lambda(function, degree), Signature.on(mesh));
  }

  /** A function given by code, for which quadrature finds a rule by trial. */
  public static Expr of(Mesh mesh, PointFunction function) {
    return of(mesh, 4, new Degrees.Unstated(function));
  }

  /** A formula in x, y, z and the named parameters. */
  public static Expr of(Mesh mesh, String formula, Map<String, ? extends Expr> parameters) {
    return new FormulaParser(formula, mesh, parameters).parse().on(mesh);
  }

  /** An expression in the syntax of {@link Form#parse}. */
  public static Expr parse(String text, Map<String, ?> names) {
    return new UflParser(text, names).parse(UflValues::tensor);
  }

  public static Expr of(Distribution distribution) {
    return scalar(
        new Generalised(distribution), new Signature(null, null, null, distribution.mesh()));
  }

  public static Expr testFunction(FunctionSpace space) {
    return build(
        space.shape(),
        new Signature(space.mesh(), space, null, null),
        c -> new Argument(false, c, List.of()));
  }

  public static Expr trialFunction(FunctionSpace space) {
    return build(
        space.shape(),
        new Signature(space.mesh(), null, space, null),
        c -> new Argument(true, c, List.of()));
  }

  /** The parts of a function of a space, which may be mixed. */
  public final List<Expr> split(FunctionSpace space) {
    if (!shape.equals(space.shape())) {
      throw InvalidInputException.of(
          "The function is %s, which does not fit %s.", describeShape(), space);
    }
    List<Expr> parts = new ArrayList<>();
    int first = 0;
    for (FunctionSpace part : space.parts()) {
      parts.add(
          new Expr(
              part.shape(),
              List.copyOf(components.subList(first, first + part.valueSize())),
              signature));
      first += part.valueSize();
    }
    return List.copyOf(parts);
  }

  public static Expr spatialCoordinate(Mesh mesh) {
    return build(List.of(mesh.gdim()), Signature.on(mesh), Coordinate::new);
  }

  public static Expr facetNormal(Mesh mesh) {
    return build(List.of(mesh.gdim()), Signature.on(mesh), Normal::new);
  }

  /** Empty for a scalar, one size for a vector, rows and columns for a matrix. */
  public final List<Integer> shape() {
    return shape;
  }

  /** The scalar trees, for assemblers. */
  public final List<Scalar> components() {
    return components;
  }

  /** The mesh that the expression lives on. A constant has none. */
  public final Optional<Mesh> mesh() {
    return Optional.ofNullable(signature.mesh());
  }

  /** The estimated polynomial degree. */
  public final int estimatedDegree() {
    return Degrees.of(components, signature);
  }

  /** Whether it is a polynomial on each cell. */
  public final boolean isPolynomial() {
    return Degrees.isExact(components, signature);
  }

  /**
   * The same expression of other functions, which live on the given mesh. Each is asked for once.
   *
   * @hidden
   */
  public final Expr withFunctions(Mesh mesh, UnaryOperator<FeFunction> replacement) {
    IdentityHashMap<double[], Coefficient> replaced = new IdentityHashMap<>();
    UnaryOperator<Scalar> leaf =
        node -> {
          if (!(node instanceof Coefficient f)) {
            return node;
          }
          Coefficient g =
              replaced.computeIfAbsent(
                  f.values(),
                  values ->
                      (Coefficient)
                          replacement.apply(FeFunction.of(f.space(), values)).component(0));
          return new Coefficient(g.space(), g.values(), f.component(), f.axes());
        };
    return new Expr(shape, Scalar.replaceLeaves(components, leaf), Signature.on(mesh));
  }

  /**
   * Whether it depends on the coordinates alone, so that {@link #on} can move it to another mesh.
   */
  public final boolean isAnalytic() {
    return !signature.hasArguments()
        && Scalar.postOrder(components).stream()
            .noneMatch(
                node ->
                    node instanceof Coefficient
                        || node instanceof Normal
                        || node instanceof Scalar.Restricted
                        || node instanceof Generalised);
  }

  /** The same function of the coordinates on the given mesh. */
  public final Expr on(Mesh mesh) {
    Mesh own = signature.mesh();
    if (own == mesh) {
      return this;
    }
    boolean movable =
        own != null && own.gdim() == mesh.gdim() && own.tdim() == mesh.tdim() && isAnalytic();
    return new Expr(
        shape, components, movable ? Signature.on(mesh) : signature.join(Signature.on(mesh)));
  }

  /** This expression, once it is sure to have point values: no test or trial function, no noise. */
  public final Expr requireKnown(String role) {
    signature.requirePlain(role);
    return this;
  }

  public final Expr plus(Expr other) {
    return add(BinaryOp.ADD, other);
  }

  public final Expr plus(double value) {
    return plus(of(value));
  }

  public final Expr minus(Expr other) {
    return add(BinaryOp.SUBTRACT, other);
  }

  public final Expr minus(double value) {
    return minus(of(value));
  }

  /** The product with a scalar, or of a matrix with a vector or a matrix. */
  public final Expr times(Expr other) {
    if (shape.isEmpty() || other.shape.isEmpty()) {
      return build(
          shape.isEmpty() ? other.shape : shape,
          signature.times(other.signature),
          c ->
              Scalars.times(
                  component(shape.isEmpty() ? 0 : c),
                  other.component(other.shape.isEmpty() ? 0 : c)));
    }
    if (shape.size() != 2) {
      throw InvalidInputException.of(
          "Cannot multiply %s by %s. Use inner, dot or outer.",
          describeShape(), other.describeShape());
    }
    return Operators.dot(this, other);
  }

  public final Expr times(double value) {
    return times(of(value));
  }

  /** The integral of this scalar. */
  public final Form times(Measure measure) {
    return Form.integrate(this, measure);
  }

  public final Expr dividedBy(Expr other) {
    Scalar divisor = other.plainScalar("A divisor");
    if (Scalars.is(divisor, 0)) {
      throw new InvalidInputException("Cannot divide by the constant 0.");
    }
    return build(shape, signature.join(other.signature), c -> Scalars.over(component(c), divisor));
  }

  public final Expr dividedBy(double value) {
    return dividedBy(of(value));
  }

  public final Expr pow(Expr exponent) {
    return Operators.apply(BinaryOp.POWER, this, exponent);
  }

  public final Expr pow(double exponent) {
    return pow(of(exponent));
  }

  public final Expr negate() {
    return build(shape, signature, c -> Scalars.negate(component(c)));
  }

  /** A vector's component, or a matrix's row. */
  public final Expr get(int index) {
    if (shape.isEmpty() || index < 0 || index >= shape.get(0)) {
      throw new InvalidInputException(
          "There is no index " + index + " in " + describeShape() + ". Indices start at 0.");
    }
    int size = components.size() / shape.get(0);
    return build(shape.subList(1, shape.size()), signature, c -> component(index * size + c));
  }

  public final Expr get(int row, int column) {
    return get(row).get(column);
  }

  /** The partial derivative along an axis. */
  public final Expr dx(int axis) {
    Mesh mesh = requireMesh("be differentiated");
    if (axis < 0 || axis >= mesh.gdim()) {
      throw new InvalidInputException(
          "There is no axis " + axis + " in " + mesh + ". Axes start at 0.");
    }
    return new Expr(shape, Derivatives.along(axis, mesh, components), signature);
  }

  /**
   * On an interior facet, the value from the side {@code "+"} or {@code "-"}: UFL's f('+') and
   * f('-').
   */
  public final Expr side(String sign) {
    if (!sign.equals("+") && !sign.equals("-")) {
      throw InvalidInputException.of("A facet has the sides '+' and '-', not '%s'.", sign);
    }
    if (Scalar.postOrder(components).stream().anyMatch(Scalar.Restricted.class::isInstance)) {
      throw new InvalidInputException(
          "This is restricted to a side already, as by jump or avg, and cannot be restricted again.");
    }
    return build(shape, signature, c -> Scalars.restricted(component(c), sign.equals("+") ? 0 : 1));
  }

  /** The shape in words, such as "a vector of 2". */
  public final String describeShape() {
    return switch (shape.size()) {
      case 0 -> "a scalar";
      case 1 -> "a vector of " + shape.get(0);
      default ->
          shape.stream()
              .map(String::valueOf)
              .collect(Collectors.joining(" x ", "a ", shape.size() == 2 ? " matrix" : " tensor"));
    };
  }

  @Override
  public String toString() {
    return Printer.of(this) + ": " + describeShape() + mesh().map(mesh -> " on " + mesh).orElse("");
  }

  static Expr scalar(Scalar node, Signature signature) {
    return new Expr(List.of(), List.of(node), signature);
  }

  static Expr build(List<Integer> shape, Signature signature, IntFunction<Scalar> component) {
    return new Expr(List.copyOf(shape), components(shape, component), signature);
  }

  static List<Scalar> components(List<Integer> shape, IntFunction<Scalar> component) {
    int size = 1;
    for (int extent : shape) {
      size *= extent;
    }
    Scalar[] components = new Scalar[size];
    Arrays.setAll(components, component);
    return List.of(components);
  }

  final Scalar component(int index) {
    return components.get(index);
  }

  /** A literal zero may stand beside terms with any test and trial functions. */
  final boolean isPlainZero() {
    return !signature.hasArguments() && components.stream().allMatch(node -> Scalars.is(node, 0));
  }

  final Scalar plainScalar(String role) {
    signature.requirePlain(role);
    if (!shape.isEmpty()) {
      throw new InvalidInputException(role + " must be a scalar, but is " + describeShape() + ".");
    }
    return component(0);
  }

  final Mesh requireMesh(String purpose) {
    return mesh()
        .orElseThrow(
            () ->
                InvalidInputException.of(
                    "An expression without a mesh cannot %s. Give it one with .on(mesh).",
                    purpose));
  }

  /** The signature of terms that stand side by side, in a sum or a vector. */
  static Signature beside(List<Expr> terms) {
    Signature sum =
        terms.stream()
            .filter(term -> !term.isPlainZero())
            .map(term -> term.signature)
            .reduce(Signature::plus)
            .orElse(Signature.NONE);
    return terms.stream().map(term -> term.signature).reduce(sum, Signature::join);
  }

  private Expr add(BinaryOp op, Expr other) {
    if (!shape.equals(other.shape)) {
      throw InvalidInputException.of(
          "Cannot add or subtract %s and %s: the shapes differ.",
          describeShape(), other.describeShape());
    }
    return build(
        shape,
        beside(List.of(this, other)),
        c -> Scalars.binary(op, component(c), other.component(c)));
  }
}
