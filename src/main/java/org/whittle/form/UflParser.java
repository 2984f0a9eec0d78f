package org.whittle.form;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;

/**
 * Reads the part of Python that forms are written in, by recursive descent: operators, calls,
 * indices, lists, comments, and lines of {@code name = value} before the result. Nothing is run as
 * code. {@link UflValues} says what the operators do.
 */
final class UflParser extends Scanner {
  private static final Pattern ASSIGNMENT =
      Pattern.compile("[\\p{L}_][\\p{L}\\d_]*+(?=[ \\t]*+=(?!=))");
  private static final Pattern STRING = Pattern.compile("'[^'\\n]*+'|\"[^\"\\n]*+\"");
  private static final Pattern MODULE = Pattern.compile("(ufl|np|math)\\.");

  private final UflNames names;

  /** How many brackets are open, and where the last token ended. */
  private int brackets;

  private int tokenEnd;
  private int spaceEnd = -1;

  /** The column of the name that the current line defines, or -1. */
  private int definedAt;

  UflParser(String text, Map<String, ?> names) {
    super("form", text);
    this.names = new UflNames(names);
  }

  /** The last line's value, as the conversion makes it. */
  <T> T parse(Function<Object, T> conversion) {
    Object value;
    int start;
    do {
      skipSpaces();
      start = at;
      String name = token(ASSIGNMENT);
      definedAt = name == null ? -1 : column(start);
      if (name != null) {
        expect("=");
      }
      value = comparison();
      if (name != null) {
        names.define(name, value);
      }
      if (at < text.length() && !accept(";") && !startsLine()) {
        throw error(
            at,
            text.charAt(at) == ')'
                ? "this ')' closes nothing"
                : text.charAt(at) == '^'
                    ? "a power is written **, as in u**2"
                    : "expected an operator; a product needs its *, as in 2*u");
      }
      if (name == null && at < text.length()) {
        throw error(
            at, "the value before this would be lost. Join the two with + or -, or give it a name");
      }
    } while (at < text.length());
    Object last = value;
    T result = checked(start, () -> conversion.apply(last));
    requireFinite(
        result instanceof Form form
            ? form.integrals().stream().map(Form.Integral::integrand).toList()
            : ((Expr) result).components());
    return result;
  }

  private Object comparison() {
    Object left = sum();
    for (String sign : List.of("<=", ">=", "==", "!=", "<", ">")) {
      int where = at;
      if (accept(sign)) {
        return apply(where, sign, left, sum());
      }
    }
    return left;
  }

  private Object sum() {
    return chain("+", "-", () -> chain("*", "/", this::signed));
  }

  private Object chain(String one, String other, Supplier<Object> operand) {
    Object left = operand.get();
    for (int where = at; continues(one) || continues(other); where = at) {
      left = apply(where, text.substring(where, where + 1), left, operand.get());
    }
    return left;
  }

  /** Python would start a new statement at a sign below a definition, and a reader might not. */
  private boolean continues(String operator) {
    if ("+-".contains(operator)
        && text.startsWith(operator, at)
        && brackets == 0
        && startsLine()
        && column(at) <= definedAt) {
      throw error(
          at,
          "this sign may continue the line above, or start a new one. Indent it to continue, or put the new line in brackets");
    }
    return accept(operator);
  }

  private int column(int position) {
    return position - text.lastIndexOf('\n', position - 1) - 1;
  }

  private Object signed() {
    skipSpaces();
    int where = at;
    if (accept("-")) {
      Object operand = nested(this::signed);
      return operand instanceof Expr f ? f.negate() : apply(where, "*", Expr.of(-1), operand);
    } else if (accept("+")) {
      return nested(this::signed);
    }
    Object base = postfix();
    where = at;
    return accept("**") ? apply(where, "**", base, nested(this::signed)) : base;
  }

  private Object postfix() {
    int start = at;
    Object value = atom();
    while (true) {
      skipSpaces();
      Object target = value;
      int where = at;
      if (brackets == 0 && startsLine()) {
        return value;
      } else if (accept("(")) {
        UflValues.Arguments arguments = arguments(")");
        value = checked(start, () -> UflValues.call(target, arguments));
      } else if (accept("[")) {
        List<Object> indices = arguments("]").values();
        value = checked(where, () -> UflValues.index(target, indices));
      } else if (accept(".")) {
        String name = Objects.requireNonNullElse(token(NAME), "");
        value = checked(where, () -> UflValues.attribute(target, name));
      } else {
        return value;
      }
    }
  }

  private Object atom() {
    int start = at;
    if (accept("(")) {
      List<Object> items = arguments(")").values();
      return items.size() == 1 && !text.substring(start, tokenEnd - 1).stripTrailing().endsWith(",")
          ? items.get(0)
          : items;
    } else if (accept("[")) {
      return arguments("]").values();
    } else if (accept("{")) {
      return arguments("}").named();
    }
    Expr number = number();
    String string = number == null ? token(STRING) : null;
    if (number != null || string != null) {
      return number != null ? number : unquoted(string);
    }
    token(MODULE);
    String name = token(NAME);
    if (name == null) {
      throw error(start, "expected a number, a name or '('");
    }
    return checked(start, () -> names.get(name));
  }

  private static String unquoted(@Nullable String string) {
    return Objects.requireNonNull(string).substring(1, string.length() - 1);
  }

  private UflValues.Arguments arguments(String closing) {
    UflValues.Arguments arguments =
        new UflValues.Arguments(new ArrayList<>(), new LinkedHashMap<>());
    brackets++;
    while (!text.startsWith(closing, at)) {
      String key =
          closing.equals("}") ? token(STRING) : closing.equals(")") ? token(ASSIGNMENT) : null;
      if (key != null) {
        expect(closing.equals("}") ? ":" : "=");
        arguments.named().put(closing.equals("}") ? unquoted(key) : key, nested(this::comparison));
      } else if (closing.equals("}")) {
        throw error(at, "expected a key in quotes");
      } else {
        arguments.values().add(nested(this::comparison));
      }
      if (!accept(",")) {
        break;
      }
    }
    brackets--;
    if (text.startsWith("^", at)) {
      throw error(at, "a power is written **, as in u**2");
    }
    expect(closing);
    return arguments;
  }

  private Object apply(int where, String sign, Object left, Object right) {
    return checked(where, () -> UflValues.apply(names, sign, left, right));
  }

  /** Points to the place of whatever the step finds wrong. */
  private <T> T checked(int where, Supplier<T> step) {
    try {
      return step.get();
    } catch (InvalidInputException e) {
      throw error(where, String.valueOf(e.getMessage()));
    }
  }

  private boolean startsLine() {
    String gap = text.substring(tokenEnd, at);
    return gap.contains("\n") && !gap.contains("\\");
  }

  /** Comments and a line's closing backslash count as space. */
  @Override
  void skipSpaces() {
    int from = at;
    for (super.skipSpaces();
        text.startsWith("#", at) || text.startsWith("\\", at);
        super.skipSpaces()) {
      int end = text.indexOf('\n', at);
      at = text.charAt(at) == '\\' ? at + 1 : end < 0 ? text.length() : end;
    }
    tokenEnd = at > from || from != spaceEnd ? from : tokenEnd;
    spaceEnd = at;
  }

  @Override
  InvalidInputException error(int position, String fault) {
    int lineStart = text.lastIndexOf('\n', position - 1) + 1;
    int lineEnd = text.indexOf('\n', position);
    int from = Math.max(lineStart, position - 60);
    int to = Math.min(lineEnd < 0 ? text.length() : lineEnd, position + 40);
    String before =
        (from > lineStart ? "..." : "") + text.substring(from, position).replace('\t', ' ');
    return InvalidInputException.of(
        "The form fails at %scharacter %s: %s\n  %s\n  %s^",
        text.strip().contains("\n")
            ? "line "
                + (text.substring(0, lineStart).chars().filter(c -> c == '\n').count() + 1)
                + ", "
            : "",
        position - lineStart + 1,
        fault.endsWith(".") || fault.endsWith("?") ? fault : fault + ".",
        before + text.substring(position, to),
        " ".repeat(before.length()));
  }
}
