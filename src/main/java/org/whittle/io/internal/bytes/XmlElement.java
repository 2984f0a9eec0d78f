package org.whittle.io.internal.bytes;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.io.input.CharSequenceInputStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.xml.sax.Attributes;

/** An element of an XML document that knows its line. Attribute names are in any letter case. */
public final class XmlElement {
  private static final int MAX_ELEMENTS = 1_000_000;

  final String name;
  public final int line;
  final @Nullable XmlElement parent;
  final List<XmlElement> children = new ArrayList<>();
  final Map<String, String> attributes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final String file;
  private final StringBuilder text = new StringBuilder(0);

  private XmlElement(String file, int line, String name, @Nullable XmlElement parent) {
    this.file = file;
    this.line = line;
    this.name = name;
    this.parent = parent;
  }

  /** Returns the root element, which must have this name. Its parent stands for the document. */
  public static XmlElement parse(String file, InputStream in, String rootName) throws IOException {
    XmlElement document = new XmlElement(file, 1, "", null);
    new Xml(file) {
      private XmlElement open = document;
      private int count;

      @Override
      public void start(String name, Attributes attributes) {
        if (++count > MAX_ELEMENTS) {
          throw error("the file is past the limit of %s XML elements.", MAX_ELEMENTS);
        }
        XmlElement element = new XmlElement(file, line(), name, open);
        for (int k = 0; k < attributes.getLength(); k++) {
          element.attributes.put(attributes.getQName(k), attributes.getValue(k));
        }
        open.children.add(element);
        open = element;
      }

      @Override
      public void end(String name) {
        open = Objects.requireNonNull(open.parent);
      }

      @Override
      public void characters(char[] characters, int from, int length) {
        open.text.append(characters, from, length);
      }
    }.parse(in);
    XmlElement root = document.children.get(0);
    if (!root.name.equals(rootName)) {
      throw root.error("the file's extension calls for a <%s> here. Check its format.", rootName);
    }
    return root;
  }

  public List<XmlElement> all(String childName) {
    return children.stream().filter(child -> child.name.equals(childName)).toList();
  }

  public XmlElement one(String childName) {
    return all(childName).stream()
        .findFirst()
        .orElseThrow(() -> error("it has no <%s>.", childName));
  }

  /** This element and all within it, in the document's order. */
  public Stream<XmlElement> tree() {
    return Stream.concat(Stream.of(this), children.stream().flatMap(XmlElement::tree));
  }

  /** The first of these attributes that is there, or an empty string. */
  public String get(String... names) {
    return Arrays.stream(names)
        .filter(attributes::containsKey)
        .findFirst()
        .map(attributes::get)
        .orElse("");
  }

  public long whole(String attribute, long lowest, long highest) {
    String value = get(attribute).strip();
    if (!value.matches("-?\\d{1,18}")
        || Long.parseLong(value) < lowest
        || Long.parseLong(value) > highest) {
      String found = value.isEmpty() ? "missing" : InputFiles.quote(value);
      throw error(Input.NOT_WHOLE, attribute, found, lowest, highest);
    }
    return Long.parseLong(value);
  }

  public int count(String attribute) {
    return (int) whole(attribute, 0, Input.MAX_COUNT);
  }

  public int count(String attribute, int ifAbsent) {
    return get(attribute).isBlank() ? ifAbsent : count(attribute);
  }

  public String text() {
    return text.toString().strip();
  }

  public InputStream bytes() {
    return CharSequenceInputStream.builder()
        .setCharSequence(text)
        .setCharset(StandardCharsets.UTF_8)
        .get();
  }

  /** The text as numbers. */
  public double[] numbers() throws IOException {
    Input in = new Input(file, bytes(), line);
    Doubles values = new Doubles();
    while (in.hasMore()) {
      values.add(in.number());
    }
    return values.toArray();
  }

  /** Returns the values if there are as many as promised. */
  public double[] requireCount(double[] values, long promised) {
    if (values.length != promised) {
      throw error(
          "it holds %s values, but %s are promised. Save the file again.", values.length, promised);
    }
    return values;
  }

  public InvalidInputException error(String cause, @Nullable Object... values) {
    String title = get("Name").isEmpty() ? "" : " " + InputFiles.quote(get("Name"));
    return InputFiles.fault(file + ", line " + line + ", <" + name + title + ">", cause, values);
  }
}
