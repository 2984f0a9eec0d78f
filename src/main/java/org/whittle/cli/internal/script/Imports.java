package org.whittle.cli.internal.script;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The imports that bare scripts and the shell start with. */
public final class Imports {
  private static final String PACKAGES =
      "core linalg element mesh space form assembly solve io rational field study inverse report";

  private Imports() {}

  /** The declarations, on one line. The SPDE part may be absent. */
  public static String all() {
    return Stream.concat(
            Stream.of(
                "static org.whittle.Whittle",
                "static java.lang.Math",
                "java.nio.file",
                "java.util",
                "java.util.function",
                "java.util.stream"),
            Stream.of(PACKAGES.split(" ", -1))
                .filter(
                    name ->
                        Imports.class.getResource("/org/whittle/" + name + "/package-info.class")
                            != null)
                .map(name -> "org.whittle." + name))
        .map(name -> "import " + name + ".*; ")
        .collect(Collectors.joining());
  }
}
