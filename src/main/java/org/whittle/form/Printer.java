package org.whittle.form;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.whittle.core.Numbers;
import org.whittle.space.FunctionSpace;

/**
 * Writes trees in UFL's syntax, component by component, and cuts them short. Functions are f, g and
 * so on.
 */
final class Printer {
  private static final int LONGEST = 300;

  /**
   * A text, and how tightly its last operator binds: sums 1, products 2, signs 3, and all else 4.
   */
  private record Text(String text, int binding) {
    String atLeast(int needed) {
      return binding < needed ? "(" + text + ")" : text;
    }

    boolean isNegative() {
      return binding > 1 && text.startsWith("-");
    }

    Text negated() {
      return new Text(isNegative() ? text.substring(1) : "-" + atLeast(2), 2);
    }

    /** The product, with its sign in front and no factor of 1. */
    Text times(Text other) {
      if (isNegative()) {
        return negated().times(other).negated();
      } else if (other.isNegative()) {
        return times(other.negated()).negated();
      }
      return text.equals("1")
          ? other
          : other.text.equals("1") ? this : new Text(atLeast(2) + "*" + other.atLeast(2), 2);
    }
  }

  private final Signature signature;
  private final IdentityHashMap<double[], Integer> functions = new IdentityHashMap<>();

  private Printer(Signature signature) {
    this.signature = signature;
  }

  static String of(Expr f) {
    String all =
        new Printer(f.signature)
            .texts(f.components()).stream().map(Text::text).collect(Collectors.joining(", "));
    return f.shape().isEmpty() ? all : "[" + cut(all) + "]";
  }

  static String of(Form form) {
    List<Text> texts =
        new Printer(form.signature)
            .texts(form.integrals().stream().map(Form.Integral::integrand).toList());
    return texts.isEmpty()
        ? "0"
        : cut(
            IntStream.range(0, texts.size())
                .mapToObj(k -> texts.get(k).atLeast(2) + "*" + form.integrals().get(k).measure())
                .collect(Collectors.joining(" + "))
                .replace("+ -", "- "));
  }

  private List<Text> texts(List<Scalar> roots) {
    return Scalars.<Text>fold(
        roots,
        (node, parts) -> {
          Text text = parts.isEmpty() ? leaf(node) : operation(node, parts);
          return new Text(cut(text.text), text.binding);
        });
  }

  private static String cut(String text) {
    return text.length() <= LONGEST ? text : text.substring(0, LONGEST - 3) + "...";
  }

  private Text leaf(Scalar node) {
    if (node instanceof Scalar.Constant c) {
      return new Text(Numbers.format(c.value()), c.value() < 0 ? 3 : 4);
    } else if (node instanceof Scalar.Argument u) {
      return function(
          u.trial() ? "u" : "v",
          Objects.requireNonNull(u.trial() ? signature.trial() : signature.test()),
          u.component(),
          u.axes());
    } else if (node instanceof Scalar.Coefficient f) {
      int index = functions.computeIfAbsent(f.values(), values -> functions.size());
      return function(
          index < 2 ? "fg".substring(index, index + 1) : "f" + index,
          f.space(),
          f.component(),
          f.axes());
    }
    return new Text(
        node instanceof Scalar.Coordinate x
            ? "x[" + x.axis() + "]"
            : node instanceof Scalar.Normal n
                ? "n[" + n.axis() + "]"
                : node instanceof Scalar.Tangent t
                    ? "x[" + t.row() + "].dx(" + t.column() + ")"
                    : node instanceof Scalar.Lambda ? "lambda(x)" : "noise",
        4);
  }

  private static Text function(
      String name, FunctionSpace space, int component, List<Integer> axes) {
    return new Text(
        name
            + (space.shape().isEmpty() ? "" : "[" + component + "]")
            + axes.stream().map(axis -> ".dx(" + axis + ")").collect(Collectors.joining()),
        4);
  }

  private static Text operation(Scalar node, List<Text> of) {
    Text a = of.get(0);
    if (node instanceof Scalar.Restricted f) {
      return new Text(a.atLeast(4) + (f.side() == 0 ? "('+')" : "('-')"), 4);
    } else if (node instanceof Scalar.Unary f) {
      return f.op() == UnaryOp.NEGATE
          ? a.negated()
          : call(f.op().name().toLowerCase(Locale.ROOT), of);
    } else if (node instanceof Scalar.Binary f) {
      Text b = of.get(1);
      return switch (f.op()) {
        case ADD -> new Text(a.text + " + " + b.text, 1);
        case SUBTRACT -> new Text(a.text + " - " + b.atLeast(2), 1);
        case MULTIPLY -> a.times(b);
        case DIVIDE -> new Text(a.atLeast(2) + "/" + b.atLeast(4), 2);
        case POWER -> new Text(a.atLeast(4) + "**" + b.atLeast(4), 3);
        case ATAN2 -> call("atan2", of);
        case MIN -> call("min_value", of);
        case MAX -> call("max_value", of);
        case LESS -> call("lt", of);
        case LESS_OR_EQUAL -> call("le", of);
        case EQUAL -> call("eq", of);
      };
    }
    return call("conditional", of);
  }

  private static Text call(String name, List<Text> arguments) {
    return new Text(
        arguments.stream().map(Text::text).collect(Collectors.joining(", ", name + "(", ")")), 4);
  }
}
