package org.whittle.plugin;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.whittle.core.InvalidInputException;

/** One {@code plugin.xml}, in Eclipse's layout. Only the points under {@code org.whittle} count. */
final class Descriptor {
  private static final String PREFIX = "org.whittle.";

  final List<ExtensionPoint> points = new ArrayList<>();
  final List<Extension> extensions = new ArrayList<>();

  /** Those that give way to another with their id, which a plug-in may have had first. */
  final List<Extension> yielding = new ArrayList<>();

  String version = "";
  private final String source;

  Descriptor(URL url) {
    source =
        URLDecoder.decode(url.toString().replace("+", "%2B"), StandardCharsets.UTF_8)
            .replaceFirst("^(jar:)?file:", "")
            .replaceFirst("!?/plugin\\.xml$", "");
    try {
      URLConnection connection = url.openConnection();
      connection.setUseCaches(false);
      try (InputStream in = connection.getInputStream()) {
        byte[] bytes = in.readAllBytes();
        // Many jars carry a plugin.xml for some other host. Dropping NULs lets UTF-16 match too.
        if (new String(bytes, StandardCharsets.ISO_8859_1)
            .replace("\0", "")
            .contains("org.whittle")) {
          parse(bytes);
        }
      }
    } catch (IOException | XMLStreamException e) {
      throw new InvalidInputException(
          source
              + ": its plugin.xml cannot be read: "
              + String.valueOf(e.getMessage()).replace('\n', ' '),
          e);
    }
  }

  private void parse(byte[] bytes) throws XMLStreamException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    XMLStreamReader xml = factory.createXMLStreamReader(new ByteArrayInputStream(bytes));
    String point = "";
    int depth = 0;
    while (xml.hasNext()) {
      int event = xml.next();
      if (event == XMLStreamConstants.END_ELEMENT) {
        depth--;
      } else if (event == XMLStreamConstants.START_ELEMENT) {
        depth++;
        if (depth == 1) {
          version = optional(xml, "version");
        } else if (depth == 2) {
          point = xml.getLocalName().equals("extension") ? required(xml, "point") : "";
          if (xml.getLocalName().equals("extension-point")
              && required(xml, "id").startsWith(PREFIX)) {
            points.add(
                new ExtensionPoint(
                    required(xml, "id").substring(PREFIX.length()),
                    required(xml, "interface"),
                    optional(xml, "name")));
          }
        } else if (depth == 3 && point.startsWith(PREFIX)) {
          extensions.add(
              new Extension(
                  point.substring(PREFIX.length()),
                  required(xml, "id"),
                  required(xml, "class"),
                  optional(xml, "description"),
                  xml.getAttributeValue(null, "replaces"),
                  source));
          if (optional(xml, "yields").equals("true")) {
            yielding.add(extensions.get(extensions.size() - 1));
          }
        }
      }
    }
  }

  private static String optional(XMLStreamReader xml, String attribute) {
    return Objects.requireNonNullElse(xml.getAttributeValue(null, attribute), "");
  }

  private String required(XMLStreamReader xml, String attribute) {
    String value = optional(xml, attribute).strip();
    if (value.isEmpty()) {
      throw InvalidInputException.of(
          "%s: plugin.xml, line %s: <%s> needs the attribute \"%s\".",
          source, xml.getLocation().getLineNumber(), xml.getLocalName(), attribute);
    }
    return value;
  }
}
