package org.whittle.form;

import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;

/** A cursor over the text of a formula or a form, with the limits that keep a parser safe. */
abstract class Scanner {
  static final int MAX_LENGTH = 100_000;
  static final int MAX_NESTING = 200;
  static final Pattern NAME = Pattern.compile("[\\p{L}_][\\p{L}\\d_]*+");
  static final Pattern NUMBER = Pattern.compile("(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");

  final String text;
  int at;
  private int nesting;

  Scanner(String kind, String text) {
    if (text.length() > MAX_LENGTH) {
      throw InvalidInputException.of(
          "The %s has %s characters, but the limit is %s.", kind, text.length(), MAX_LENGTH);
    }
    this.text = text;
  }

  abstract InvalidInputException error(int position, String fault);

  final @Nullable Expr number() {
    int start = at;
    String number = token(NUMBER);
    if (number != null && Double.isInfinite(Double.parseDouble(number))) {
      throw error(start, "this number is too large");
    }
    return number == null ? null : Expr.of(Double.parseDouble(number));
  }

  final void requireFinite(List<Scalar> roots) {
    for (Scalar node : Scalar.postOrder(roots)) {
      if (node instanceof Scalar.Constant constant && !Double.isFinite(constant.value())) {
        throw error(0, "a constant part of it is " + constant.value() + ", not a finite number");
      }
    }
  }

  final <T> T nested(Supplier<T> part) {
    if (++nesting > MAX_NESTING) {
      throw error(at, "it nests deeper than the limit of " + MAX_NESTING);
    }
    T result = part.get();
    nesting--;
    return result;
  }

  final boolean accept(String symbol) {
    skipSpaces();
    boolean found = text.startsWith(symbol, at);
    if (found) {
      at += symbol.length();
      skipSpaces();
    }
    return found;
  }

  final void expect(String symbol) {
    if (!accept(symbol)) {
      throw error(at, "expected '" + symbol + "'");
    }
  }

  final @Nullable String token(Pattern pattern) {
    Matcher matcher = pattern.matcher(text).region(at, text.length());
    if (!matcher.lookingAt()) {
      return null;
    }
    at = matcher.end();
    return matcher.group();
  }

  void skipSpaces() {
    while (at < text.length()
        && (Character.isWhitespace(text.charAt(at)) || Character.isSpaceChar(text.charAt(at)))) {
      at++;
    }
  }
}
