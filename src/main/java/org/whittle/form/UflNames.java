package org.whittle.form;

import static org.whittle.form.UflValues.as;
import static org.whittle.form.UflValues.expr;
import static org.whittle.form.UflValues.integer;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.form.UflValues.Callable;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** The names in a form's text: the user's, and then UFL's. */
final class UflNames {
  private static final Map<String, Object> BUILT_IN =
      new TreeMap<>(
          Map.of(
              "dx",
              Measure.CELLS,
              "ds",
              Measure.BOUNDARY,
              "dS",
              Measure.INTERIOR_FACETS,
              "pi",
              Expr.of(Math.PI),
              "e",
              Expr.of(Math.E)));

  static {
    FormulaParser.UNARY.forEach((name, op) -> unary(name, f -> Operators.apply(op, f)));
    Map.of(
            "min_value",
            BinaryOp.MIN,
            "Min",
            BinaryOp.MIN,
            "max_value",
            BinaryOp.MAX,
            "Max",
            BinaryOp.MAX,
            "atan2",
            BinaryOp.ATAN2,
            "atan_2",
            BinaryOp.ATAN2,
            "pow",
            BinaryOp.POWER,
            "lt",
            BinaryOp.LESS,
            "le",
            BinaryOp.LESS_OR_EQUAL,
            "eq",
            BinaryOp.EQUAL)
        .forEach((name, op) -> binary(name, (a, b) -> Operators.apply(op, a, b)));
    binary("gt", (a, b) -> Operators.apply(BinaryOp.LESS, b, a));
    binary("ge", (a, b) -> Operators.apply(BinaryOp.LESS_OR_EQUAL, b, a));
    binary("ne", (a, b) -> not(Operators.apply(BinaryOp.EQUAL, a, b)));
    binary("And", (a, b) -> not(not(a).plus(not(b))));
    binary("Or", (a, b) -> not(not(a).times(not(b))));
    unary("Not", UflNames::not);
    define(
        "conditional",
        3,
        3,
        a -> Operators.conditional(expr(a.get(0)), expr(a.get(1)), expr(a.get(2))));
  }

  static {
    binary("inner", Operators::inner);
    binary("dot", (a, b) -> UflValues.product(a, b, Operators::dot));
    binary("outer", (a, b) -> UflValues.product(a, b, Operators::outer));
    binary("cross", Operators::cross);
    unary("transpose", Operators::transpose);
    unary("tr", Operators::tr);
    unary("det", Operators::det);
    unary("inv", Operators::inv);
    unary("sym", Operators::sym);
    unary("cofac", f -> Operators.cofactors("cofac", f));
    unary("skew", f -> f.minus(Operators.sym(f)));
    unary(
        "dev",
        f -> {
          Expr trace = Operators.tr(f);
          int n = f.shape().get(0);
          return f.minus(Operators.identity(n).times(trace).dividedBy(n));
        });
    unary(
        "perp",
        f ->
            Operators.dot(
                Operators.stack(
                    List.of(Operators.identity(2).get(1).negate(), Operators.identity(2).get(0))),
                f));
    unary("len", f -> Expr.of(f.shape().isEmpty() ? 1 : f.shape().get(0)));
    for (String name : List.of("as_vector", "as_matrix", "as_tensor")) {
      define(name, 1, 1, a -> UflValues.tensor(a.get(0)));
    }
    define(
        "Constant",
        1,
        2,
        a ->
            UflValues.tensor(
                a.get(
                    a.size() == 2 && a.get(0) instanceof Mesh
                        ? 1
                        : a.size() == 1
                            ? 0
                            : refuse("Constant takes a value, or a mesh and a value."))));
    define(
        "Identity",
        1,
        1,
        a ->
            Operators.identity(
                integer(a.get(0)) <= 30
                    ? integer(a.get(0))
                    : refuse("Identity has at most 30 rows.")));
  }

  static {
    unary("grad", Operators::grad);
    unary("div", Operators::div);
    unary("curl", Operators::curl);
    unary("rot", Operators::curl);
    unary(
        "nabla_grad",
        f ->
            Operators.stack(
                IntStream.range(0, f.requireMesh("be differentiated").gdim())
                    .mapToObj(f::dx)
                    .toList()));
    unary("nabla_div", f -> Operators.div(f.shape().size() > 1 ? Operators.transpose(f) : f));
    define("Dx", 2, 2, a -> expr(a.get(0)).dx(integer(a.get(1))));
    unary("avg", Operators::avg);
    define(
        "jump",
        1,
        2,
        a ->
            a.size() == 1
                ? Operators.jump(expr(a.get(0)))
                : Operators.jump(expr(a.get(0)), expr(a.get(1))));
    define("dP", 1, 3, a -> Measure.at(a.stream().mapToDouble(UflValues::number).toArray()));
    ofMesh("SpatialCoordinate", Expr::spatialCoordinate);
    ofMesh("FacetNormal", Expr::facetNormal);
    ofMesh("CellDiameter", Operators::cellDiameter);
    ofMesh(
        "CellVolume",
        mesh ->
            FeFunction.of(
                FunctionSpace.of(mesh, "DG", 0),
                IntStream.range(0, mesh.numCells()).mapToDouble(mesh::cellMeasure).toArray()));
    define("lhs", 1, 1, a -> FormAlgebra.lhs(form(a.get(0))));
    define("rhs", 1, 1, a -> FormAlgebra.rhs(form(a.get(0))));
    define("adjoint", 1, 1, a -> FormAlgebra.adjoint(form(a.get(0))));
    define("action", 2, 2, a -> FormAlgebra.action(form(a.get(0)), expr(a.get(1))));
    define(
        "derivative",
        2,
        3,
        a -> {
          FeFunction function = as(FeFunction.class, a.get(1), "a finite element function");
          return a.size() == 2
              ? FormAlgebra.derivative(form(a.get(0)), function)
              : FormAlgebra.derivative(form(a.get(0)), function, expr(a.get(2)));
        });
  }

  private final Map<String, Object> own = new TreeMap<>();
  private final Set<Mesh> meshes = new HashSet<>();

  UflNames(Map<String, ?> given) {
    given.forEach(
        (name, value) -> {
          if (!(value instanceof Expr
              || value instanceof Number
              || value instanceof double[]
              || value instanceof Form
              || value instanceof Measure
              || value instanceof Mesh)) {
            throw InvalidInputException.of(
                "The name %s stands for %s, but a form takes expressions, numbers, vectors of them, measures, forms and meshes.",
                name, value);
          }
          own.put(
              name,
              value instanceof Number x
                  ? Expr.of(x.doubleValue())
                  : value instanceof double[] x
                      ? Operators.stack(Arrays.stream(x).mapToObj(Expr::of).toList())
                      : value);
          (value instanceof Expr f
                  ? f.mesh()
                  : Optional.ofNullable(
                      value instanceof Form f
                          ? f.mesh()
                          : value instanceof Mesh mesh ? mesh : null))
              .ifPresent(meshes::add);
        });
  }

  void define(String name, Object value) {
    own.put(name, value);
  }

  Object get(String name) {
    Object value = own.getOrDefault(name, BUILT_IN.get(name));
    if (value == null) {
      value =
          switch (name) {
            case "x" -> Expr.spatialCoordinate(mesh());
            case "n" -> Expr.facetNormal(mesh());
            case "h" -> Operators.cellDiameter(mesh());
            case "mesh" -> mesh();
            default -> throw InvalidInputException.of("%s is not known. %s", name, hint(name));
          };
      own.put(name, value);
    }
    return value;
  }

  /** The one mesh that the given names live on. */
  Mesh mesh() {
    if (own.get("mesh") instanceof Mesh named) {
      return named;
    }
    if (meshes.size() != 1) {
      throw InvalidInputException.of(
          "This needs the mesh, but the names live on %s. Give it as the name mesh.",
          meshes.isEmpty() ? "none" : "several");
    }
    return meshes.iterator().next();
  }

  private String hint(String name) {
    if (name.equals("y") || name.equals("z")) {
      return "The coordinates are x[0], x[1] and x[2].";
    }
    if (name.matches("[ijkl]")) {
      return "If it is a free index, write the sum with inner, dot or a matrix product.";
    }
    String listed =
        own.isEmpty()
            ? "No names are given."
            : "The names are " + String.join(", ", own.keySet()) + ".";
    return Stream.concat(own.keySet().stream(), BUILT_IN.keySet().stream())
        .filter(
            other -> other.equalsIgnoreCase(name) || (name.length() > 3 && isOneSlip(name, other)))
        .findFirst()
        .map(other -> "Did you mean " + other + "?")
        .orElse("Add it to the map of names. " + listed);
  }

  /** Whether two words differ in one letter, or in two beside each other. */
  private static boolean isOneSlip(String a, String b) {
    int head = 0;
    int tail = 0;
    int shorter = Math.min(a.length(), b.length());
    while (head < shorter && a.charAt(head) == b.charAt(head)) {
      head++;
    }
    while (head + tail < shorter
        && a.charAt(a.length() - 1 - tail) == b.charAt(b.length() - 1 - tail)) {
      tail++;
    }
    return Math.max(a.length(), b.length()) - head - tail <= (a.length() == b.length() ? 2 : 1);
  }

  static Form form(Object value) {
    return as(Form.class, value, "a form");
  }

  private static int refuse(String reason) {
    throw new InvalidInputException(reason);
  }

  private static Expr not(Expr condition) {
    return Operators.apply(BinaryOp.EQUAL, condition, Expr.of(0));
  }

  private static void define(
      String name, int fewest, int most, Function<List<Object>, Object> body) {
    BUILT_IN.put(name, new Callable(name, fewest, most, body));
  }

  private static void unary(String name, UnaryOperator<Expr> body) {
    define(name, 1, 1, a -> body.apply(expr(a.get(0))));
  }

  private static void binary(String name, BinaryOperator<Expr> body) {
    define(name, 2, 2, a -> body.apply(expr(a.get(0)), expr(a.get(1))));
  }

  private static void ofMesh(String name, Function<Mesh, Expr> body) {
    define(name, 1, 1, a -> body.apply(as(Mesh.class, a.get(0), "a mesh")));
  }
}
