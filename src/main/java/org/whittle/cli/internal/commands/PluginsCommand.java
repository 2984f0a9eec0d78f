package org.whittle.cli.internal.commands;

import java.util.ArrayList;
import java.util.List;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.plugin.Extension;
import org.whittle.plugin.ExtensionPoint;
import org.whittle.plugin.Registry;
import picocli.CommandLine.Command;

@Command(description = "Lists the extension points and their extensions.")
public final class PluginsCommand extends Subcommand {
  /** One row of the JSON's points. */
  record PointRow(String id, String type, String description, List<Extension> extensions) {}

  @Override
  protected void run(Console console) {
    Registry registry = Registry.current();
    String builtIn = registry.extensions("mesh").get(0).source();
    List<PointRow> rows = new ArrayList<>();
    for (ExtensionPoint point : registry.points()) {
      List<Extension> extensions = registry.extensions(point.id());
      rows.add(new PointRow(point.id(), point.type(), point.description(), extensions));
      console.line(point.id() + ": " + point.description() + " (" + point.type() + ")");
      for (Extension extension : extensions) {
        boolean foreign = !extension.source().equals(builtIn);
        if (foreign) {
          registry.check(extension);
        }
        console.line(
            "  " + extension.id(),
            extension.description()
                + (extension.replaces() == null ? "" : " [replaces " + extension.replaces() + "]")
                + (foreign ? " [from " + extension.source() + "]" : ""));
      }
    }
    console.put("points", rows);
  }
}
