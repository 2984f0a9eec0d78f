package org.whittle.form;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;

/**
 * What Python's operators do to the values of a form's text: an {@link Expr}, a {@link Form}, a
 * {@link Measure}, a {@link Callable}, a mesh, a string, or a list or map of those.
 */
final class UflValues {
  /** The most components of a tensor, and the most nodes of a derivative's trees. */
  static final int MAX_COMPONENTS = 1000;

  private static final int MAX_NODES = 200_000;

  private UflValues() {}

  record Arguments(List<Object> values, Map<String, Object> named) {}

  /** A function that takes from {@code fewest} to {@code most} arguments. */
  record Callable(String name, int fewest, int most, Function<List<Object>, Object> body) {}

  /** A sum of measures. */
  private record Measures(List<Measure> all) {}

  static Object apply(UflNames names, String sign, Object left, Object right) {
    if (left instanceof Expr a && right instanceof Expr b) {
      return ofExpressions(sign, a, b);
    }
    if (sign.equals("*") && left instanceof Expr a && !measures(right).isEmpty()) {
      Expr placed = a.mesh().isPresent() || a.signature.noise() != null ? a : a.on(names.mesh());
      return measures(right).stream().map(placed::times).reduce(Form::plus).orElseThrow();
    }
    if (sign.equals("+") && !measures(left).isEmpty() && !measures(right).isEmpty()) {
      if (measures(left).size() + measures(right).size() > MAX_COMPONENTS) {
        throw new InvalidInputException("This sums too many measures.");
      }
      return new Measures(
          Stream.concat(measures(left).stream(), measures(right).stream()).toList());
    }
    if (left instanceof Form || right instanceof Form) {
      return ofForms(sign, left, right);
    }
    throw InvalidInputException.of(
        "%s cannot stand between %s and %s.%s",
        sign,
        describe(left),
        describe(right),
        left instanceof Measure || right instanceof Measure
            ? " A measure comes last in its product, as in f*v*dx."
            : left instanceof List || right instanceof List
                ? " Make the list a vector with as_vector."
                : "");
  }

  private static Expr ofExpressions(String sign, Expr a, Expr b) {
    return switch (sign) {
      case "+" -> a.plus(b);
      case "-" -> a.minus(b);
      case "*" -> product(a, b, Expr::times);
      case "/" -> a.dividedBy(b);
      case "**" ->
          !a.shape().isEmpty() && b.shape().isEmpty() && Scalars.is(b.component(0), 2)
              ? Operators.inner(a, a)
              : a.pow(b);
      case "<" -> Operators.apply(BinaryOp.LESS, a, b);
      case ">" -> Operators.apply(BinaryOp.LESS, b, a);
      case "<=" -> Operators.apply(BinaryOp.LESS_OR_EQUAL, a, b);
      case ">=" -> Operators.apply(BinaryOp.LESS_OR_EQUAL, b, a);
      case "==" -> Operators.apply(BinaryOp.EQUAL, a, b);
      default -> Expr.of(1).minus(Operators.apply(BinaryOp.EQUAL, a, b));
    };
  }

  /** A product, unless it would be too large. */
  static Expr product(Expr a, Expr b, BinaryOperator<Expr> multiply) {
    if ((long) a.components().size() * b.components().size() > 10 * MAX_COMPONENTS) {
      throw new InvalidInputException("These tensors have too many components to multiply.");
    }
    return multiply.apply(a, b);
  }

  private static Form ofForms(String sign, Object left, Object right) {
    boolean subtracts = sign.equals("-") || sign.equals("==");
    if (subtracts || sign.equals("+")) {
      if (left instanceof Form a && right instanceof Form b) {
        if (a.integrals().size() + b.integrals().size() > 10 * MAX_COMPONENTS) {
          throw new InvalidInputException("The form has too many integrals.");
        }
        return subtracts ? a.minus(b) : a.plus(b);
      } else if (left instanceof Form a && right instanceof Expr b && b.isPlainZero()) {
        return a;
      } else if (left instanceof Expr a && right instanceof Form b && a.isPlainZero()) {
        return subtracts ? b.negate() : b;
      }
      throw InvalidInputException.of(
          "The term to the %s has no measure. Each term of a form ends in *dx, *ds or *dS.",
          left instanceof Form ? "right" : "left");
    } else if (left instanceof Form a
        && right instanceof Expr b
        && (sign.equals("*") || sign.equals("/"))) {
      return a.times(sign.equals("*") ? b : Expr.of(1).dividedBy(b));
    } else if (left instanceof Expr a && right instanceof Form b && sign.equals("*")) {
      return b.times(a);
    }
    throw InvalidInputException.of(
        "%s cannot stand between %s and %s. Forms can be added, and scaled by constants.",
        sign, describe(left), describe(right));
  }

  private static List<Measure> measures(Object value) {
    return value instanceof Measure one
        ? List.of(one)
        : value instanceof Measures sum ? sum.all : List.of();
  }

  static Object call(Object target, Arguments arguments) {
    List<Object> values = arguments.values;
    if (target instanceof Measure measure) {
      return measure(measure, arguments);
    }
    if (!arguments.named.isEmpty()) {
      throw InvalidInputException.of(
          "Only a measure takes named arguments, such as %s.", arguments.named.keySet());
    }
    if (target instanceof Expr f && values.size() == 1 && values.get(0) instanceof String side) {
      return f.side(side);
    }
    if (!(target instanceof Callable function)) {
      throw InvalidInputException.of(
          "This is %s, and cannot be called. A product needs its *, and a side is f('+') or f('-').",
          describe(target));
    }
    if (values.size() < function.fewest || values.size() > function.most) {
      throw InvalidInputException.of(
          "%s takes %s argument%s, not %s.",
          function.name,
          function.fewest == function.most
              ? function.most
              : function.fewest + " to " + function.most,
          function.most == 1 ? "" : "s",
          values.size());
    }
    return bounded(function.body.apply(values));
  }

  /** Nested derivatives and products can grow without bound. */
  static <T> T bounded(T value) {
    if (value instanceof Expr f
        && (f.components().size() > MAX_COMPONENTS
            || Scalar.postOrder(f.components()).size() > MAX_NODES)) {
      throw new InvalidInputException(
          "This expression is too large. Lower its order or its number of components.");
    }
    return value;
  }

  private static Object measure(Measure plain, Arguments arguments) {
    Measure measure = plain;
    List<Object> tags = new ArrayList<>(arguments.values);
    Map<Object, Object> named = new LinkedHashMap<>(arguments.named);
    if (named.remove("metadata") instanceof Map<?, ?> metadata) {
      named.putAll(metadata);
    }
    for (Map.Entry<Object, Object> option : named.entrySet()) {
      switch (option.getKey().toString()) {
        case "degree", "quadrature_degree" ->
            measure = measure.withDegree(integer(option.getValue()));
        case "subdomain_id" -> tags.add(option.getValue());
        case "domain" -> as(Mesh.class, option.getValue(), "a mesh");
        default ->
            throw InvalidInputException.of(
                "A measure takes a tag, degree, metadata={'quadrature_degree': q} and domain, not %s. Tags belong to the mesh.",
                option.getKey());
      }
    }
    tags.removeIf(Mesh.class::isInstance);
    if (tags.size() > 1) {
      throw new InvalidInputException(
          "A measure takes one tag, or several as a tuple, as in ds((1, 2)).");
    }
    Measure whole = measure;
    List<Measure> parts =
        tags.stream()
            .flatMap(tag -> tag instanceof List<?> several ? several.stream() : Stream.of(tag))
            .map(
                tag ->
                    whole.over(
                        tag instanceof String name
                            ? Region.tagged(name)
                            : Region.tagged(integer(tag))))
            .toList();
    if (parts.isEmpty() && !tags.isEmpty()) {
      throw new InvalidInputException("The tuple of tags is empty.");
    }
    return parts.isEmpty() ? whole : parts.size() == 1 ? parts.get(0) : new Measures(parts);
  }

  static Object index(Object target, List<Object> indices) {
    Object value = target;
    for (Object index : indices) {
      int i = integer(index);
      if (value instanceof List<?> list) {
        if (i < 0 || i >= list.size()) {
          throw InvalidInputException.of("There is no index %s in a list of %s.", i, list.size());
        }
        value = list.get(i);
      } else {
        value = expr(value).get(i);
      }
    }
    return value;
  }

  static Object attribute(Object target, String name) {
    Expr f = expr(target);
    return switch (name) {
      case "T" -> Operators.transpose(f);
      case "dx" ->
          new Callable(
              "dx",
              1,
              4,
              axes -> {
                Expr slope = f;
                for (Object axis : axes) {
                  slope = bounded(slope.dx(integer(axis)));
                }
                return slope;
              });
      default ->
          throw InvalidInputException.of("An expression has .T and .dx(axis), but no .%s.", name);
    };
  }

  static Expr expr(Object value) {
    return as(Expr.class, value, "an expression");
  }

  /** An expression, or nested lists of them. */
  static Expr tensor(Object value) {
    return value instanceof List<?> rows
        ? bounded(Operators.stack(rows.stream().map(UflValues::tensor).toList()))
        : expr(value);
  }

  static double number(Object value) {
    if (value instanceof Expr f
        && f.shape().isEmpty()
        && f.component(0) instanceof Scalar.Constant constant) {
      return constant.value();
    }
    throw InvalidInputException.of("This needs a number, but got %s.", describe(value));
  }

  static int integer(Object value) {
    double number = number(value);
    if (number != (int) number) {
      throw InvalidInputException.of("This needs a whole number, but got %s.", number);
    }
    return (int) number;
  }

  static <T> T as(Class<T> type, Object value, String wanted) {
    if (!type.isInstance(value)) {
      throw InvalidInputException.of(
          "This needs %s, but got %s.%s",
          wanted,
          describe(value),
          type == Form.class && value instanceof Expr
              ? " Each term of a form ends in *dx, *ds or *dS."
              : "");
    }
    return type.cast(value);
  }

  private static String describe(Object value) {
    if (value instanceof Expr f) {
      return f.describeShape();
    } else if (value instanceof Callable f) {
      return "the function " + f.name + " without its arguments";
    }
    return value instanceof Form
        ? "a form"
        : !measures(value).isEmpty()
            ? "a measure"
            : value instanceof String ? "a string" : value instanceof Mesh ? "a mesh" : "a list";
  }
}
