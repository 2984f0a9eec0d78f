package org.whittle.field;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;

/** A field's parameters as text, by the names of their options: {@code --nu 1} gives "nu" = "1". */
public final class FieldParameters {
  private final String family;
  private final Mesh mesh;
  private final FractionalOptions options;
  private final Map<String, String> values;
  private final Set<String> asked = new LinkedHashSet<>();

  FieldParameters(String family, Mesh mesh, FractionalOptions options, Map<String, String> values) {
    this.family = family;
    this.mesh = mesh;
    this.options = options;
    this.values = values;
  }

  /** How to apply a fractional power. A family that has none takes only {@link #tolerance}. */
  public FractionalOptions options() {
    asked.addAll(List.of("method", "lumped"));
    return options;
  }

  public double tolerance() {
    return options.tolerance();
  }

  public Optional<String> text(String name) {
    asked.add(name);
    return Optional.ofNullable(values.get(name));
  }

  /** The numbers of a list with commas, or none. */
  public double[] numbers(String name) {
    try {
      return text(name).stream()
          .flatMap(list -> Stream.of(list.split(",", -1)))
          .mapToDouble(Double::parseDouble)
          .toArray();
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "--%s is \"%s\", but the field %s needs a number."
              .formatted(name, values.get(name), family),
          e);
    }
  }

  /** A parameter that must be given. */
  public double number(String name) {
    double[] numbers = numbers(name);
    if (numbers.length != 1) {
      throw new InvalidInputException(
          numbers.length == 0
              ? "The field %s needs --%s.".formatted(family, name)
              : "This command takes one field, but --%s lists %s. Only study takes lists."
                  .formatted(name, numbers.length));
    }
    return numbers[0];
  }

  public double number(String name, double otherwise) {
    return text(name).isPresent() ? number(name) : otherwise;
  }

  /** A formula in the mesh's coordinates. */
  public Expr formula(String name, String otherwise) {
    try {
      return Expr.of(mesh, text(name).orElse(otherwise), Map.of());
    } catch (InvalidInputException e) {
      throw new InvalidInputException("--" + name + ": " + e.getMessage(), e);
    }
  }

  public Boundary boundary(Boundary otherwise) {
    return text("boundary")
        .map(name -> Boundary.valueOf(name.toUpperCase(Locale.ROOT)))
        .orElse(otherwise);
  }

  void requireAllAsked() {
    for (String name : values.keySet()) {
      if (!asked.contains(name)) {
        throw InvalidInputException.of(
            "--%s has no meaning for the field %s, which takes --%s. Leave it out, or choose another field: --nu gives a Matern field, --alpha an SPDE, and --covariance an expansion.",
            name, family, String.join(", --", asked));
      }
    }
  }
}
