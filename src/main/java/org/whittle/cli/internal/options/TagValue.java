package org.whittle.cli.internal.options;

import java.util.ArrayList;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;

/** An option's TAG=FORMULA. Either side may hold equals signs, as in {@code x=0=y>=1 ? 2 : 3}. */
record TagValue(String origin, Region region, String value, Mesh mesh) {
  static TagValue parse(String option, String text, String example, Mesh mesh) {
    int sign = separator(text, mesh);
    if (sign < 1) {
      throw InvalidInputException.of(
          "%s %s needs a tag's name or number and a value, as in %s %s. whittle mesh lists a mesh's tags.",
          option, text, option, example);
    }
    Region region = region(text.substring(0, sign), mesh);
    try {
      region.facets(mesh);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(option + " " + text + ": " + e.getMessage(), e);
    }
    return new TagValue(option + " " + text, region, text.substring(sign + 1), mesh);
  }

  Expr formula() {
    return SpaceOptions.formula(origin, value, mesh);
  }

  /** The formulas between the commas that stand outside all brackets. */
  List<Expr> formulas() {
    List<Expr> formulas = new ArrayList<>();
    for (int at = 0, from = 0, depth = 0; at <= value.length(); at++) {
      char c = at < value.length() ? value.charAt(at) : ',';
      depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
      if (c == ',' && (depth == 0 || at == value.length())) {
        formulas.add(SpaceOptions.formula(origin, value.substring(from, at), mesh));
        from = at + 1;
      }
    }
    return formulas;
  }

  /**
   * The tag with exactly this name, or else the one with this name or number once trimmed. Unless a
   * tag has that name, "boundary" is the whole boundary.
   */
  static Region region(String name, Mesh mesh) {
    String meant = isName(name, mesh) ? name : name.strip();
    return meant.equals("boundary") && !isName(meant, mesh) ? Region.all() : Region.tagged(meant);
  }

  /** The last equals sign that ends a tag's name, or else the first. */
  private static int separator(String text, Mesh mesh) {
    int sign = text.lastIndexOf('=');
    while (sign > text.indexOf('=')
        && !isName(text.substring(0, sign), mesh)
        && !isName(text.substring(0, sign).strip(), mesh)) {
      sign = text.lastIndexOf('=', sign - 1);
    }
    return sign;
  }

  static boolean isName(String name, Mesh mesh) {
    return mesh.tags().stream().anyMatch(tag -> tag.name().equals(name));
  }
}
