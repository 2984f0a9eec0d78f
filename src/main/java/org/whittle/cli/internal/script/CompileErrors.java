package org.whittle.cli.internal.script;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.JavaFileObject;

/** The compiler's errors at their places in the script, with the way out of FEniCS habits. */
final class CompileErrors {
  private static final int MAX_SHOWN = 10;
  private static final Pattern MISSING =
      Pattern.compile("symbol:\\s+(variable|method) (\\S[^\\s(]*)(\\(char\\))?");
  private static final String OPERATORS =
      """
      Java has no operators for expressions and forms. Write the form as text, in UFL's syntax:
        form("inner(grad(u), grad(v))*dx", Map.of("u", u, "v", v))
      or use the methods plus, minus, times, dividedBy, pow, negate and get, as in u.times(v).times(dx).""";
  private static final String EQUATION =
      """
      In Java, a == L is no equation. Write solve(a, L, bc), or the whole equation as text:
        solve(V, "inner(grad(u), grad(v))*dx == f*v*dx", Map.of("f", f), bc)""";

  private CompileErrors() {}

  static String describe(Path file, String source, List<Diagnostic<? extends JavaFileObject>> all) {
    Map<Integer, String> byPlace = new TreeMap<>();
    Set<String> hints = new LinkedHashSet<>();
    int last = Math.max(0, source.stripTrailing().length() - 1);
    for (Diagnostic<? extends JavaFileObject> error : all) {
      if (error.getKind() == Diagnostic.Kind.ERROR) {
        int at =
            error.getSource() instanceof SourceUnit unit
                ? Math.min(last, unit.origin((int) error.getPosition()))
                : 0;
        byPlace.putIfAbsent(at, error.getMessage(Locale.ROOT));
        hint(error, source, at).ifPresent(hints::add);
      }
    }
    List<String> lines = new ArrayList<>(List.of(file + " does not compile."));
    byPlace.entrySet().stream()
        .limit(MAX_SHOWN)
        .forEach(error -> lines.add(show(file, source, error.getKey(), error.getValue())));
    if (byPlace.size() > MAX_SHOWN) {
      lines.add("There are " + (byPlace.size() - MAX_SHOWN) + " more errors.");
    }
    lines.addAll(hints);
    return String.join("\n", lines);
  }

  private static String show(Path file, String source, int at, String message) {
    List<String> before = (source.substring(0, at) + "^").lines().toList();
    String start = before.get(before.size() - 1);
    String line = source.substring(at - start.length() + 1).lines().findFirst().orElse("");
    List<String> words =
        message
            .replaceAll(
                "\\b(?:org\\.whittle|java)(?:\\.[a-z]+)*\\.(?=[A-Z])|" + BareScript.MEMBERS + "\\.",
                "")
            .lines()
            .filter(text -> !text.contains("location: class " + BareScript.MAIN))
            // The list of all overloads would bury the hint.
            .limit(message.contains("solve(boolean") ? 1 : Long.MAX_VALUE)
            .toList();
    return Stream.concat(
            Stream.of(
                file + ":" + before.size() + ": error: " + words.get(0),
                line,
                start.replaceAll("[^\\t](?!$)", " ")),
            words.stream().skip(1))
        .collect(Collectors.joining("\n"));
  }

  private static Optional<String> hint(
      Diagnostic<? extends JavaFileObject> error, String source, int at) {
    String message = error.getMessage(Locale.ROOT);
    boolean operator =
        error.getCode().matches("compiler\\.err\\.(operator\\.cant|incomparable|array\\.req).*")
            && message.contains("org.whittle.form.");
    Matcher missing = MISSING.matcher(message);
    if (message.contains("solve(boolean") || (operator && source.startsWith("==", at))) {
      return Optional.of(EQUATION);
    } else if (operator || source.startsWith("**", at - 1)) {
      return Optional.of(OPERATORS);
    } else if (!missing.find()) {
      return Optional.empty();
    }
    String name = missing.group(2);
    if (missing.group(1).equals("method")) {
      return missing.group(3) != null
          ? Optional.of("Outside a form's text, f('+') is f.side(\"+\").")
          : name.matches("[A-Z].*|.*_.*")
              ? Optional.of(
                  "FEniCS's names are in camelCase here, as in functionSpace, dirichletBC and asVector.")
              : Optional.empty();
    }
    return message.contains(BareScript.MEMBERS)
            && Pattern.compile("\\w\\s+" + Pattern.quote(name) + "\\s*=").matcher(source).find()
        ? Optional.of(
            "Methods and types do not see a script's variables. Pass %s as an argument, or declare it static, with its type."
                .formatted(name))
        : Optional.empty();
  }
}
