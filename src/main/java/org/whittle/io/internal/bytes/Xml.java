package org.whittle.io.internal.bytes;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.MissingResourceException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.apache.commons.io.input.ProxyReader;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;
import org.xml.sax.ext.DefaultHandler2;

/** Streams through XML without loading a DTD or any external entity. Subclasses get the events. */
public abstract class Xml extends DefaultHandler2 {
  private static final int MAX_DEPTH = 100;
  private static final int MAX_ENTITY_TEXT = 1_000_000;
  private static final Pattern ENCODING =
      Pattern.compile("<\\?xml[^>]*encoding=[\"'](\\w[\\w.-]*)");

  public final String file;
  private @Nullable Locator locator;
  private int skippedLines;
  private int depth;
  private boolean started;

  public Xml(String file) {
    this.file = file;
  }

  /** Text made safe for an attribute or an element. What XML cannot hold becomes U+FFFD. */
  public static String escape(String text) {
    StringBuilder out = new StringBuilder();
    text.codePoints()
        .forEach(
            c -> {
              if ("&<>\"'\t\n\r".indexOf(c) >= 0) {
                out.append("&#").append(c).append(';');
              } else {
                out.appendCodePoint(
                    c < ' ' || (c >= 0xd800 && c <= 0xdfff) || c == 0xfffe || c == 0xffff
                        ? 0xfffd
                        : c);
              }
            });
    return out.toString();
  }

  public abstract void start(String name, Attributes attributes);

  public abstract void end(String name);

  /** The stream must support marks. */
  public final void parse(InputStream in) throws IOException {
    String head = new String(InputFiles.peek(in, 200), StandardCharsets.ISO_8859_1);
    // Blank lines before the declaration are an error in XML, but harmless.
    String blank = head.substring(0, head.length() - head.stripLeading().length());
    in.skipNBytes(blank.length());
    skippedLines = (int) blank.chars().filter(c -> c == '\n').count();
    Reader text =
        new ProxyReader(new InputStreamReader(in, charset(head))) {
          @Override
          protected void afterRead(int count) {
            // The JDK's parser prints a stack trace if the file ends within a DOCTYPE.
            if (count < 0 && !started) {
              throw error("the file ends before its first XML element. Copy or save it again.");
            }
          }
        };
    try {
      reader().parse(new InputSource(text));
    } catch (SAXException | MissingResourceException e) {
      throw error("this is not well-formed XML, or it is cut short. %s", e.getMessage());
    }
  }

  public final int line() {
    return skippedLines + Math.max(1, locator == null ? 1 : locator.getLineNumber());
  }

  public final InvalidInputException error(String cause, @Nullable Object... values) {
    return InputFiles.fault(file + ", line " + line(), cause, values);
  }

  @Override
  public final void setDocumentLocator(Locator documentLocator) {
    locator = documentLocator;
  }

  @Override
  public final void startElement(String uri, String local, String name, Attributes attributes) {
    started = true;
    if (++depth > MAX_DEPTH) {
      throw error("elements are nested past the limit of %s.", MAX_DEPTH);
    }
    start(name, attributes);
  }

  @Override
  public final void endElement(String uri, String local, String name) {
    depth--;
    end(name);
  }

  @Override
  public final void externalEntityDecl(String name, @Nullable String publicId, String systemId) {
    throw error(
        "the external entity %s is not read, for safety. Put its text into the file.",
        InputFiles.quote(name));
  }

  /** The declared encoding; but UTF-16 has been undone already, and a declaration of it may lie. */
  private static Charset charset(String head) {
    Matcher declared = ENCODING.matcher(head);
    String name = declared.find() ? declared.group(1) : "";
    return name.matches("(?i)(iso-?8859|windows|cp|latin|gb|shift|euc|koi).*")
            && Charset.isSupported(name)
        ? Charset.forName(name)
        : StandardCharsets.UTF_8;
  }

  private XMLReader reader() {
    try {
      SAXParserFactory factory = SAXParserFactory.newDefaultInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://xml.org/sax/features/external-general-entities", false);
      factory.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
      factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
      XMLReader reader = factory.newSAXParser().getXMLReader();
      reader.setProperty(
          "http://www.oracle.com/xml/jaxp/properties/totalEntitySizeLimit", MAX_ENTITY_TEXT);
      reader.setProperty("http://apache.org/xml/properties/locale", Locale.ROOT);
      reader.setProperty("http://xml.org/sax/properties/declaration-handler", this);
      reader.setContentHandler(this);
      reader.setErrorHandler(this);
      return reader;
    } catch (ParserConfigurationException | SAXException e) {
      throw new IllegalStateException("The JDK's XML parser lacks a standard feature.", e);
    }
  }
}
