package org.whittle.cli.internal.options;

import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;

/** An option's TAG=FORMULA. Either side may hold equals signs, as in {@code x=0=y>=1 ? 2 : 3}. */
record TagValue(Region region, Expr value) {
  static TagValue parse(String option, String text, Mesh mesh) {
    int sign = separator(text, mesh);
    if (sign < 1) {
      throw InvalidInputException.of(
          "%s %s needs a tag's name or number and a value, as in %s left=1. whittle mesh lists a mesh's tags.",
          option, text, option);
    }
    Region region = region(text.substring(0, sign), mesh);
    try {
      region.facets(mesh);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(option + " " + text + ": " + e.getMessage(), e);
    }
    return new TagValue(
        region, SpaceOptions.formula(option + " " + text, text.substring(sign + 1), mesh));
  }

  /** The tag with exactly this name, or else the one with this name or number once trimmed. */
  static Region region(String name, Mesh mesh) {
    return Region.tagged(isName(name, mesh) ? name : name.strip());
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

  private static boolean isName(String name, Mesh mesh) {
    return mesh.tags().stream().anyMatch(tag -> tag.name().equals(name));
  }
}
