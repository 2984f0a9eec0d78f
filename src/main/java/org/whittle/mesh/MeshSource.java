package org.whittle.mesh;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import org.whittle.core.InvalidInputException;
import org.whittle.plugin.Extension;
import org.whittle.plugin.Registry;

/**
 * The {@code mesh} extension point: makes a mesh from a description such as {@code square:32} or a
 * file's name.
 */
public interface MeshSource {
  /** Whether this source serves the description. It should not need to read a file to tell. */
  boolean accepts(String description);

  Mesh load(String description);

  /** The mesh from the first source that accepts the description; plug-ins are asked first. */
  static Mesh open(String description) {
    Registry registry = Registry.current();
    List<Extension> sources = registry.extensions("mesh");
    List<Extension> asked = new ArrayList<>(sources);
    asked.sort(Comparator.comparing(e -> e.source().equals(sources.get(0).source())));
    for (Extension extension : asked) {
      MeshSource source = registry.get("mesh", extension.id(), MeshSource.class);
      if (source.accepts(description)) {
        return source.load(description);
      }
    }
    throw InvalidInputException.of(
        "%s is not a kind of mesh that Whittle knows. The known ones are: %s.",
        description,
        sources.stream()
            .map(e -> e.description().isEmpty() ? e.id() : e.description())
            .collect(Collectors.joining("; ")));
  }
}
