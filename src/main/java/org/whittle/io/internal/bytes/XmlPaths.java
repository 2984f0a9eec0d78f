package org.whittle.io.internal.bytes;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Resolves XDMF's references and includes within one document. It knows the paths that writers use:
 * steps by name or *, filtered by position, attribute or {@code self::}. Full XPath would let a
 * small file ask for endless work.
 */
public final class XmlPaths {
  private static final int MAX_LENGTH = 1000;
  private static final int MAX_HOPS = 20;
  private static final long MAX_VISITS = 20_000_000;
  private static final Pattern STEP = Pattern.compile("(//?)([\\w:]+|\\*)((?:\\[[^\\]]*+])*+)");
  private static final Pattern FILTER = Pattern.compile("\\[\\s*([^\\]]*?)\\s*]");
  private static final Pattern ATTRIBUTE =
      Pattern.compile("@(\\w+)\\s*=\\s*(?:'([^']*)'|\"([^\"]*)\")");

  private final XmlElement document;
  private final Map<String, List<XmlElement>> found = new HashMap<>();
  private long visits;

  public XmlPaths(XmlElement root) {
    document = Objects.requireNonNull(root.parent);
  }

  /** The children of this name, whether written in place, included or referred to. */
  public List<XmlElement> all(XmlElement parent, String name) {
    return parent.children.stream()
        .flatMap(
            child -> child.name.endsWith(":include") ? included(child).stream() : Stream.of(child))
        .filter(child -> visit(child).name.equals(name))
        .map(this::followed)
        .toList();
  }

  public XmlElement one(XmlElement parent, String name) {
    return all(parent, name).stream()
        .findFirst()
        .orElseThrow(() -> parent.error("it has no <%s>.", name));
  }

  private List<XmlElement> included(XmlElement include) {
    if (!include.get("href").isEmpty()) {
      throw include.error(
          "other XML files are not included, for safety. Put the content of %s in its place.",
          InputFiles.quote(include.get("href")));
    }
    String pointer = include.get("xpointer").strip();
    String path = pointer.replaceFirst("^(xpointer|element)\\((.*)\\)$", "$2");
    return select(include, pointer.startsWith("element") ? path.replaceAll("\\d+", "*[$0]") : path);
  }

  private XmlElement followed(XmlElement start) {
    XmlElement element = start;
    for (int hops = 0; !element.get("Reference").isEmpty(); hops++) {
      if (hops == MAX_HOPS) {
        throw start.error("its references go round in a circle.");
      }
      String reference = element.get("Reference");
      element = select(element, reference.equals("XML") ? element.text() : reference).get(0);
    }
    return element;
  }

  private List<XmlElement> select(XmlElement from, String path) {
    return found.computeIfAbsent(
        path,
        unused -> {
          List<XmlElement> current = List.of(document);
          Matcher step = STEP.matcher(path);
          int at = 0;
          while (path.length() <= MAX_LENGTH && step.region(at, path.length()).lookingAt()) {
            at = step.end();
            Stream<XmlElement> parents =
                step.group(1).equals("/")
                    ? current.stream()
                    : current.stream().flatMap(XmlElement::tree).map(this::visit).distinct();
            current =
                parents
                    .flatMap(parent -> filtered(parent, step.group(2), step.group(3)).stream())
                    .toList();
          }
          if (at == 0 || at < path.length() || current.isEmpty()) {
            throw from.error(
                "the path %s finds nothing. It may have names, positions and attribute tests, as in /Xdmf/Domain/Grid[@Name='mesh']/Geometry.",
                InputFiles.quote(path));
          }
          return current;
        });
  }

  private List<XmlElement> filtered(XmlElement parent, String name, String filters) {
    List<XmlElement> kept =
        parent.children.stream()
            .map(this::visit)
            .filter(child -> name.equals("*") || child.name.equals(name))
            .toList();
    for (Matcher filter = FILTER.matcher(filters); !kept.isEmpty() && filter.find(); ) {
      String test = filter.group(1);
      Matcher attribute = ATTRIBUTE.matcher(test);
      Stream<XmlElement> stream = kept.stream().map(this::visit);
      if (test.matches("[1-9]\\d{0,8}")) {
        kept = stream.skip(Integer.parseInt(test) - 1L).limit(1).toList();
      } else if (attribute.matches()) {
        kept =
            stream
                .filter(
                    e ->
                        e.get(attribute.group(1))
                            .equals(attribute.group(attribute.group(2) == null ? 3 : 2)))
                .toList();
      } else {
        List<String> alternatives = List.of(test.split("\\s+or\\s+", -1));
        kept = stream.filter(e -> alternatives.contains("self::" + e.name)).toList();
      }
    }
    return kept;
  }

  private XmlElement visit(XmlElement element) {
    if (++visits > MAX_VISITS) {
      throw element.error(
          "resolving the file's references is past the limit of %s steps.", MAX_VISITS);
    }
    return element;
  }
}
