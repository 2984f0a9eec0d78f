package org.whittle;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.whittle.form.BinaryOp;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.form.Form;
import org.whittle.form.FormAlgebra;
import org.whittle.form.Measure;
import org.whittle.form.Operators;
import org.whittle.form.PointFunction;
import org.whittle.form.UnaryOp;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointPredicate;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;

/**
 * The words of {@link Whittle} for writing weak forms.
 *
 * @hidden
 */
public abstract class FormVocabulary extends MeshVocabulary {
  /** The integral over all cells. */
  public static final Measure dx = Measure.CELLS;

  /** The integral over the whole boundary. */
  public static final Measure ds = Measure.BOUNDARY;

  /** The integral over all facets between two cells. */
  public static final Measure dS = Measure.INTERIOR_FACETS;

  FormVocabulary() {}

  public static Measure dx(int tag) {
    return dx.over(Region.tagged(tag));
  }

  public static Measure dx(String tag) {
    return dx.over(Region.tagged(tag));
  }

  /** The integral over the cells whose midpoints pass the test. */
  public static Measure dx(PointPredicate where) {
    return dx.over(Region.where(where));
  }

  public static Measure ds(int tag) {
    return ds.over(Region.tagged(tag));
  }

  public static Measure ds(String tag) {
    return ds.over(Region.tagged(tag));
  }

  /** The integral over the boundary facets whose vertices and midpoint all pass the test. */
  public static Measure ds(PointPredicate where) {
    return ds.over(Region.where(where));
  }

  public static Measure dS(int tag) {
    return dS.over(Region.tagged(tag));
  }

  public static Measure dS(String tag) {
    return dS.over(Region.tagged(tag));
  }

  /** The integral over the interior facets whose vertices and midpoint all pass the test. */
  public static Measure dS(PointPredicate where) {
    return dS.over(Region.where(where));
  }

  /** The value at a point, as for a point source. */
  public static Measure dP(double... x) {
    return Measure.at(x);
  }

  /** A form in UFL's syntax; see {@link Form#parse}. */
  public static Form form(String text, Map<String, ?> names) {
    return Form.parse(text, names);
  }

  /** An expression in UFL's syntax. */
  public static Expr expression(String text, Map<String, ?> names) {
    return Expr.parse(text, names);
  }

  /** The terms that have the trial function. */
  public static Form lhs(Form form) {
    return FormAlgebra.lhs(form);
  }

  /** The other terms, with their sign changed. */
  public static Form rhs(Form form) {
    return FormAlgebra.rhs(form);
  }

  /** The form with a known function in place of its last argument. */
  public static Form action(Form form, Expr function) {
    return FormAlgebra.action(form, function);
  }

  public static Form adjoint(Form form) {
    return FormAlgebra.adjoint(form);
  }

  /** See {@link FormAlgebra#derivative(Form, FeFunction)}. */
  public static Form derivative(Form form, FeFunction function) {
    return FormAlgebra.derivative(form, function);
  }

  public static Form derivative(Form form, FeFunction function, Expr direction) {
    return FormAlgebra.derivative(form, function, direction);
  }

  /** One for each part of the space. */
  public static List<Expr> trialFunctions(FunctionSpace space) {
    return trialFunction(space).split(space);
  }

  /** One for each part of the space. */
  public static List<Expr> testFunctions(FunctionSpace space) {
    return testFunction(space).split(space);
  }

  /** The parts of a function of a mixed space. Any other has one part. */
  public static List<FeFunction> split(FeFunction function) {
    return function.parts();
  }

  /** The zero function. */
  public static FeFunction function(FunctionSpace space) {
    return FeFunction.of(space, new double[space.dim()]);
  }

  public static Expr trialFunction(FunctionSpace space) {
    return Expr.trialFunction(space);
  }

  public static Expr testFunction(FunctionSpace space) {
    return Expr.testFunction(space);
  }

  public static Expr constant(double value) {
    return Expr.of(value);
  }

  /** A formula such as {@code "sin(pi*x) * y^2"}. */
  public static Expr expression(Mesh mesh, String formula) {
    return Expr.of(mesh, formula, Map.of());
  }

  /** A formula with named numbers, as in {@code expression(mesh, "k*x", Map.of("k", 2.0))}. */
  public static Expr expression(
      Mesh mesh, String formula, Map<String, ? extends Number> parameters) {
    Map<String, Expr> constants = new HashMap<>();
    parameters.forEach((name, value) -> constants.put(name, Expr.of(value.doubleValue())));
    return Expr.of(mesh, formula, constants);
  }

  /** A vector with one formula for each component. */
  public static Expr expression(Mesh mesh, String first, String second, String... more) {
    return Operators.stack(
        Stream.concat(Stream.of(first, second), Stream.of(more))
            .map(formula -> expression(mesh, formula))
            .toList());
  }

  /** A lambda. Threads call it at once. */
  public static Expr expression(Mesh mesh, PointFunction function) {
    return Expr.of(mesh, function);
  }

  /** A lambda that quadrature treats as a polynomial of this degree. */
  public static Expr expression(Mesh mesh, int degree, PointFunction function) {
    return Expr.of(mesh, degree, function);
  }

  /** The function with these values at the space's degrees of freedom. */
  public static FeFunction function(FunctionSpace space, double[] values) {
    return FeFunction.of(space, values);
  }

  /**
   * One value for each cell tag, by number or name, as in {@code Map.of("sand", 1e-4, "clay",
   * 1e-9)}.
   */
  public static FeFunction byCellTag(Mesh mesh, Map<?, ? extends Number> valueOfTag) {
    return FeFunction.byCellTag(mesh, valueOfTag);
  }

  /** Each cell's largest distance between vertices. */
  public static FeFunction cellDiameter(Mesh mesh) {
    return Operators.cellDiameter(mesh);
  }

  public static Expr spatialCoordinate(Mesh mesh) {
    return Expr.spatialCoordinate(mesh);
  }

  public static Expr facetNormal(Mesh mesh) {
    return Expr.facetNormal(mesh);
  }

  public static Expr asVector(Expr... components) {
    return Operators.stack(List.of(components));
  }

  public static Expr asVector(double... components) {
    return Operators.stack(Arrays.stream(components).mapToObj(Expr::of).toList());
  }

  /** The matrix whose rows are these vectors. */
  public static Expr asMatrix(Expr... rows) {
    return Operators.stack(List.of(rows));
  }

  public static Expr asMatrix(double[][] rows) {
    return Operators.stack(Arrays.stream(rows).map(FormVocabulary::asVector).toList());
  }

  public static Expr identity(int n) {
    return Operators.identity(n);
  }

  public static Expr grad(Expr f) {
    return Operators.grad(f);
  }

  public static Expr div(Expr f) {
    return Operators.div(f);
  }

  public static Expr curl(Expr f) {
    return Operators.curl(f);
  }

  public static Expr det(Expr f) {
    return Operators.det(f);
  }

  public static Expr inv(Expr f) {
    return Operators.inv(f);
  }

  public static Expr avg(Expr f) {
    return Operators.avg(f);
  }

  public static Expr jump(Expr f) {
    return Operators.jump(f);
  }

  /** f('+') n('+') + f('-') n('-'), with a dot product unless f is a scalar. */
  public static Expr jump(Expr f, Expr n) {
    return Operators.jump(f, n);
  }

  public static Expr cross(Expr a, Expr b) {
    return Operators.cross(a, b);
  }

  public static Expr transpose(Expr f) {
    return Operators.transpose(f);
  }

  public static Expr tr(Expr f) {
    return Operators.tr(f);
  }

  public static Expr sym(Expr f) {
    return Operators.sym(f);
  }

  public static Expr inner(Expr a, Expr b) {
    return Operators.inner(a, b);
  }

  public static Expr dot(Expr a, Expr b) {
    return Operators.dot(a, b);
  }

  public static Expr outer(Expr a, Expr b) {
    return Operators.outer(a, b);
  }

  public static Expr exp(Expr f) {
    return Operators.apply(UnaryOp.EXP, f);
  }

  public static Expr ln(Expr f) {
    return Operators.apply(UnaryOp.LN, f);
  }

  public static Expr sqrt(Expr f) {
    return Operators.apply(UnaryOp.SQRT, f);
  }

  public static Expr sin(Expr f) {
    return Operators.apply(UnaryOp.SIN, f);
  }

  public static Expr cos(Expr f) {
    return Operators.apply(UnaryOp.COS, f);
  }

  public static Expr tan(Expr f) {
    return Operators.apply(UnaryOp.TAN, f);
  }

  public static Expr tanh(Expr f) {
    return Operators.apply(UnaryOp.TANH, f);
  }

  public static Expr abs(Expr f) {
    return Operators.apply(UnaryOp.ABS, f);
  }

  public static Expr min(Expr a, Expr b) {
    return Operators.apply(BinaryOp.MIN, a, b);
  }

  public static Expr max(Expr a, Expr b) {
    return Operators.apply(BinaryOp.MAX, a, b);
  }

  /** 1 where {@code a < b}, and 0 elsewhere. */
  public static Expr lt(Expr a, Expr b) {
    return Operators.apply(BinaryOp.LESS, a, b);
  }

  public static Expr lt(Expr a, double b) {
    return lt(a, constant(b));
  }

  /** 1 where {@code a <= b}, and 0 elsewhere. */
  public static Expr le(Expr a, Expr b) {
    return Operators.apply(BinaryOp.LESS_OR_EQUAL, a, b);
  }

  public static Expr le(Expr a, double b) {
    return le(a, constant(b));
  }

  /** 1 where {@code a > b}, and 0 elsewhere. */
  public static Expr gt(Expr a, Expr b) {
    return Operators.apply(BinaryOp.LESS, b, a);
  }

  public static Expr gt(Expr a, double b) {
    return gt(a, constant(b));
  }

  /** 1 where {@code a >= b}, and 0 elsewhere. */
  public static Expr ge(Expr a, Expr b) {
    return Operators.apply(BinaryOp.LESS_OR_EQUAL, b, a);
  }

  public static Expr ge(Expr a, double b) {
    return ge(a, constant(b));
  }

  public static Expr conditional(Expr condition, Expr ifTrue, Expr ifFalse) {
    return Operators.conditional(condition, ifTrue, ifFalse);
  }

  public static Expr conditional(Expr condition, double ifTrue, double ifFalse) {
    return conditional(condition, constant(ifTrue), constant(ifFalse));
  }
}
