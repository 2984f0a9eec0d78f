package org.whittle.form;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;

/**
 * Reads a formula by recursive descent. It only ever builds an expression from a fixed list of
 * functions. From loose to tight, the operators are {@code ?:}, {@code ||}, {@code &&},
 * comparisons, {@code + -}, {@code * /}, signs and {@code !}, and the right-associative {@code ^}
 * or {@code **}.
 */
final class FormulaParser extends Scanner {

  private static final List<String> AXES = List.of("x", "y", "z");
  private static final Map<String, BinaryOp> BINARY =
      new TreeMap<>(
          Map.of(
              "pow",
              BinaryOp.POWER,
              "atan2",
              BinaryOp.ATAN2,
              "min",
              BinaryOp.MIN,
              "max",
              BinaryOp.MAX));
  static final Map<String, UnaryOp> UNARY = unaryFunctions();

  private final Mesh mesh;
  private final Map<String, ? extends Expr> parameters;

  FormulaParser(String text, Mesh mesh, Map<String, ? extends Expr> parameters) {
    super("formula", text);
    this.mesh = mesh;
    this.parameters = parameters;
  }

  private static Map<String, UnaryOp> unaryFunctions() {
    Map<String, UnaryOp> functions = new TreeMap<>(Map.of("log", UnaryOp.LN, "fabs", UnaryOp.ABS));
    for (UnaryOp op : UnaryOp.values()) {
      if (op != UnaryOp.NEGATE) {
        functions.put(op.name().toLowerCase(Locale.ROOT), op);
      }
    }
    return functions;
  }

  Expr parse() {
    Expr result = conditional();
    if (at < text.length()) {
      throw error(
          at,
          text.charAt(at) == ')'
              ? "this ')' closes nothing"
              : text.charAt(at) == ','
                  ? "a comma stands only between a function's arguments; decimals take a point"
                  : "expected an operator; a product needs its *, as in 2*x");
    }
    requireFinite(result.components());
    return result;
  }

  private Expr conditional() {
    Expr condition = or();
    if (!accept("?")) {
      return condition;
    }
    Expr ifTrue = nested(this::conditional);
    expect(":");
    return Operators.conditional(condition, ifTrue, nested(this::conditional));
  }

  private Expr or() {
    Expr left = and();
    while (accept("||")) {
      left = not(not(left).times(not(and())));
    }
    return left;
  }

  private Expr and() {
    Expr left = comparison();
    while (accept("&&")) {
      left = not(not(left).plus(not(comparison())));
    }
    return left;
  }

  private Expr comparison() {
    Expr left = sum();
    for (String sign : List.of("<=", ">=", "==", "!=", "<", ">")) {
      if (accept(sign)) {
        Expr right = sum();
        if (at < text.length() && "<>=".indexOf(text.charAt(at)) >= 0) {
          throw error(at, "comparisons do not chain; write a < x && x < b");
        }
        BinaryOp op =
            sign.length() == 1
                ? BinaryOp.LESS
                : sign.equals("==") || sign.equals("!=") ? BinaryOp.EQUAL : BinaryOp.LESS_OR_EQUAL;
        Expr result =
            sign.startsWith(">")
                ? Operators.apply(op, right, left)
                : Operators.apply(op, left, right);
        return sign.equals("!=") ? not(result) : result;
      }
    }
    return left;
  }

  private Expr sum() {
    Expr left = product();
    while (true) {
      if (accept("+")) {
        left = left.plus(product());
      } else if (accept("-")) {
        left = left.minus(product());
      } else {
        return left;
      }
    }
  }

  private Expr product() {
    Expr left = signed();
    while (true) {
      if (accept("*")) {
        left = left.times(signed());
      } else if (accept("/")) {
        int start = at;
        Expr divisor = signed();
        if (divisor.isPlainZero()) {
          throw error(start, "this divides by zero");
        }
        left = left.dividedBy(divisor);
      } else {
        return left;
      }
    }
  }

  private Expr signed() {
    if (accept("-")) {
      return nested(this::signed).negate();
    } else if (accept("+")) {
      return nested(this::signed);
    } else if (accept("!")) {
      return not(nested(this::signed));
    }
    Expr base = atom();
    return accept("^") || accept("**") ? base.pow(nested(this::signed)) : base;
  }

  private Expr atom() {
    if (accept("(")) {
      Expr inner = nested(this::conditional);
      expect(")");
      return inner;
    }
    int start = at;
    Expr number = number();
    if (number != null) {
      return number;
    }
    String name = token(NAME);
    if (name == null) {
      throw error(start, "expected a number, a name or '('");
    }
    return accept("(") ? call(name, start) : variable(name, start);
  }

  private Expr call(String name, int start) {
    UnaryOp unary = UNARY.get(name);
    BinaryOp binary = BINARY.get(name);
    if (unary == null && binary == null) {
      throw error(
          start,
          "there is no such function. The known ones are %s, %s"
              .formatted(String.join(", ", UNARY.keySet()), String.join(", ", BINARY.keySet())));
    }
    List<Expr> arguments = new ArrayList<>();
    do {
      arguments.add(nested(this::conditional));
    } while (accept(","));
    expect(")");
    if (unary != null && arguments.size() == 1) {
      return Operators.apply(unary, arguments.get(0));
    } else if (binary != null && arguments.size() == 2) {
      return Operators.apply(binary, arguments.get(0), arguments.get(1));
    }
    throw error(
        start,
        "%s takes %s, not %s"
            .formatted(name, unary != null ? "1 argument" : "2 arguments", arguments.size()));
  }

  private Expr variable(String name, int start) {
    Expr parameter = parameters.get(name);
    if (parameter != null) {
      return parameter;
    } else if (name.equals("pi") || name.equals("e")) {
      return Expr.of(name.equals("pi") ? Math.PI : Math.E);
    }
    int axis = AXES.indexOf(name);
    if (axis == 0 && accept("[")) {
      String index = token(NUMBER);
      axis = index == null ? -1 : List.of("0", "1", "2").indexOf(index);
      expect("]");
    }
    if (axis < 0 || axis >= mesh.gdim()) {
      List<String> known = new ArrayList<>(AXES.subList(0, mesh.gdim()));
      known.addAll(List.of("pi", "e"));
      known.addAll(new TreeSet<>(parameters.keySet()));
      throw error(
          start,
          "there is no such variable. In %sD the known ones are %s"
              .formatted(mesh.gdim(), String.join(", ", known)));
    }
    return Expr.scalar(new Scalar.Coordinate(axis), Signature.on(mesh));
  }

  private static Expr not(Expr condition) {
    return Operators.apply(BinaryOp.EQUAL, condition, Expr.of(0));
  }

  @Override
  InvalidInputException error(int position, String fault) {
    int from = Math.max(0, position - 40);
    int to = Math.min(text.length(), position + 40);
    return new InvalidInputException(
        "The formula \""
            + (from > 0 ? "..." : "")
            + text.substring(from, to)
            + (to < text.length() ? "..." : "")
            + "\" fails at "
            + (position < text.length() ? "character " + (position + 1) : "its end")
            + ": "
            + fault
            + ".");
  }
}
