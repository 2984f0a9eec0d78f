package org.whittle.io;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How a table's cell spells a number, as far as the cell alone tells. */
enum Numeral {
  MISSING,
  TEXT,
  /** No point and no comma. */
  WHOLE,
  DECIMAL_POINT,
  DECIMAL_COMMA,
  /** 1,234.5 or 1,234,567. */
  GROUPING_COMMA,
  /** 1.234,5 or 1.234.567. */
  GROUPING_POINT,
  /** 1.234, which may be a thousand times larger. */
  EITHER_POINT,
  /** 1,234, likewise. */
  EITHER_COMMA;

  private static final int MAX_LENGTH = 400;
  private static final Set<String> NO_VALUE =
      Set.of(
          "", "na", "n/a", "#n/a", "<na>", "n.a.", "nan", "null", "none", "-", "--", ".", "?",
          "\u2013", "\u2014");
  private static final Pattern PLAIN =
      Pattern.compile("[+-]?(?=[.,]?\\d)(\\d*)(?:([.,])(\\d*))?([eE][+-]?\\d+)?");
  private static final Pattern GROUPED =
      Pattern.compile("[+-]?[1-9]\\d{0,2}([., '])\\d{3}(?:\\1\\d{3})*(?:(?!\\1)([.,])\\d*)?");

  static Numeral of(String cell) {
    if (cell.length() > MAX_LENGTH) {
      return TEXT;
    }
    String text = normalised(cell);
    Matcher plain = PLAIN.matcher(text);
    if (plain.matches()) {
      String mark = plain.group(2);
      if (mark == null) {
        return WHOLE;
      }
      boolean either = plain.group(3).length() == 3 && GROUPED.matcher(text).matches();
      return mark.equals(".")
          ? (either ? EITHER_POINT : DECIMAL_POINT)
          : (either ? EITHER_COMMA : DECIMAL_COMMA);
    }
    Matcher grouped = GROUPED.matcher(text);
    if (grouped.matches()) {
      return switch (grouped.group(1)) {
        case "," -> GROUPING_COMMA;
        case "." -> GROUPING_POINT;
        default ->
            grouped.group(2) == null
                ? WHOLE
                : grouped.group(2).equals(".") ? DECIMAL_POINT : DECIMAL_COMMA;
      };
    }
    return NO_VALUE.contains(text.toLowerCase(Locale.ROOT)) ? MISSING : TEXT;
  }

  /** The value of a cell that is a number, given its decimal mark. */
  static double value(String cell, char decimalMark) {
    return Double.parseDouble(plain(cell, decimalMark));
  }

  /** The number with a decimal point and no grouping. */
  static String plain(String cell, char decimalMark) {
    return normalised(cell)
        .replace(decimalMark == '.' ? "," : ".", "")
        .replace(" ", "")
        .replace("'", "")
        .replace(',', '.');
  }

  boolean isNumber() {
    return this != MISSING && this != TEXT;
  }

  private static String normalised(String cell) {
    return cell.replace('\u2212', '-').replace('\u2019', '\'');
  }
}
