package org.whittle.cli.internal.script;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Makes Java of a file of bare statements. Its methods, types and static fields go to one class,
 * and its statements to the main method of a subclass. Each of the two texts has blanks where the
 * other has code, so that every line keeps its number.
 */
final class BareScript {
  static final String MAIN = "WhittleScript";
  static final String MEMBERS = MAIN + "Members";

  private static final String MODIFIERS =
      "(?:@(?!interface)[\\w.]++\\s*+(?:\\((?:[^()]++|\\([^()]*+\\))*+\\))?\\s*+"
          + "|(?:public|protected|private|static|final|abstract|sealed|non-sealed|strictfp|synchronized)\\s++){0,20}+";
  private static final Pattern HEAD = pattern(MODIFIERS);
  private static final Pattern MAIN_METHOD = pattern("\\bvoid\\s++main\\s*+\\(\\s*+(\\))?");

  /** What can stand at the top level, by how it starts. The first match counts. */
  private enum Kind {
    IMPORT("import\\s"),
    PACKAGE("package\\s"),
    TYPE(MODIFIERS + "(?:class|@?interface|enum|record)\\s++\\w"),
    METHOD(
        MODIFIERS
            + "(?!(?:else|new|do|return|throw|assert)\\b)[\\w<][\\w.<>,?&\\[\\]\\s]*[\\s>\\]]\\w++\\s*+\\([^;{]*\\)\\s*+(?:throws[^;{]*+)?\\{"),
    FIELD("(?:final\\s++)?(?:public|private|static)\\s++\\w"),
    STATEMENT("");

    private final Pattern start;

    Kind(String start) {
      this.start = pattern(start);
    }
  }

  private record Item(Kind kind, int from, int to) {}

  private final String source;

  /** The source with blanks for its comments and literals. */
  private final String code;

  private final List<Item> items = new ArrayList<>();

  private BareScript(String source) {
    this.source = source;
    code = withoutText(source);
    for (int at = 0; at < code.length(); ) {
      if (Character.isWhitespace(code.charAt(at))) {
        at++;
      } else {
        Item item = itemAt(at);
        items.add(item);
        at = item.to;
      }
    }
  }

  /** What to compile: the source as it is if it consists of classes, and else members and main. */
  static List<SourceUnit> units(Path file, String source) {
    BareScript script = new BareScript(source);
    if (script.isBare()) {
      return List.of(script.unit(file, true), script.unit(file, false));
    }
    SourceUnit whole = new SourceUnit(file);
    whole.add(source, 0);
    return List.of(whole);
  }

  private boolean isBare() {
    return mainIn(Kind.TYPE).isEmpty()
        && items.stream().anyMatch(item -> item.kind == Kind.METHOD || isStatement(item));
  }

  private boolean isStatement(Item item) {
    return item.kind == Kind.STATEMENT && code.charAt(item.from) != ';';
  }

  private Optional<Matcher> mainIn(Kind kind) {
    return items.stream()
        .filter(item -> item.kind == kind)
        .map(item -> MAIN_METHOD.matcher(code).region(item.from, item.to))
        .filter(Matcher::find)
        .findFirst();
  }

  private SourceUnit unit(Path file, boolean members) {
    SourceUnit unit = new SourceUnit(file);
    unit.add(Imports.all(), 0);
    items.stream()
        .filter(item -> item.kind == Kind.IMPORT)
        .forEach(
            item -> unit.add(code.substring(item.from, item.to).replaceAll("\\s", " "), item.from));
    unit.add(
        members
            ? "class " + MEMBERS + " {"
            : "class %s extends %s { public static void main(String[] args) throws Throwable {"
                .formatted(MAIN, MEMBERS),
        0);
    int done = 0;
    for (Item item : items) {
      boolean kept =
          members
              ? List.of(Kind.TYPE, Kind.METHOD, Kind.FIELD).contains(item.kind)
              : item.kind == Kind.STATEMENT;
      if (!kept && !(members && item.kind == Kind.STATEMENT)) {
        unit.add(
            members ? blank(source.substring(done, item.from)) : source.substring(done, item.from),
            done);
        unit.add(blank(source.substring(item.from, item.to)), item.from);
        done = item.to;
      } else if (kept && members) {
        unit.add(blank(source.substring(done, item.from)), done);
        addStatic(unit, item);
        done = item.to;
      }
    }
    if (!members) {
      unit.add(source.substring(done), done);
      unit.add("\n" + callOfMain() + "}", source.length());
    }
    unit.add("}", source.length());
    return unit;
  }

  /** Adds a member so that main can use it: static, and not private. */
  private void addStatic(SourceUnit unit, Item item) {
    Matcher head = HEAD.matcher(code).region(item.from, item.to);
    int end = head.lookingAt() ? head.end() : item.from;
    unit.add("static ", item.from);
    unit.add(
        Pattern.compile("\\b(?:static|private)\\b")
                .matcher(source.substring(item.from, end))
                .replaceAll(word -> blank(word.group()))
            + source.substring(end, item.to),
        item.from);
  }

  /** A file of methods alone starts at its own main. */
  private String callOfMain() {
    return items.stream().anyMatch(this::isStatement)
        ? ""
        : mainIn(Kind.METHOD)
            .map(main -> MEMBERS + (main.group(1) == null ? ".main(args);" : ".main();"))
            .orElse("");
  }

  /** An item ends at the first semicolon or closing brace outside all brackets. */
  private Item itemAt(int from) {
    Kind kind =
        Stream.of(Kind.values())
            .filter(k -> k.start.matcher(code).region(from, code.length()).lookingAt())
            .findFirst()
            .orElseThrow();
    int depth = 0;
    for (int at = from; at < code.length(); at++) {
      char c = code.charAt(at);
      depth += c == '(' || c == '{' ? 1 : c == ')' || c == '}' ? -1 : 0;
      if (depth <= 0 && (c == ';' || (c == '}' && kind != Kind.FIELD))) {
        return new Item(kind, from, at + 1);
      }
    }
    return new Item(kind, from, code.length());
  }

  private static String withoutText(String source) {
    StringBuilder code = new StringBuilder();
    for (int at = 0; at < source.length(); at = code.length()) {
      int end = endOfText(source, at);
      code.append(end == at ? source.substring(at, at + 1) : blank(source.substring(at, end)));
    }
    return code.toString();
  }

  /** Where the comment or literal ends that starts here; here, if none does. */
  private static int endOfText(String source, int from) {
    for (String open : List.of("//", "/*", "\"\"\"", "\"", "'")) {
      if (source.startsWith(open, from)) {
        boolean comment = open.startsWith("/");
        boolean oneLine = open.equals("//") || open.length() == 1;
        String close = open.equals("/*") ? "*/" : comment ? "\n" : open;
        for (int at = from + open.length(); at < source.length(); at++) {
          char c = source.charAt(at);
          if (oneLine && (c == '\n' || c == '\r')) {
            return at;
          } else if (source.startsWith(close, at)) {
            return at + close.length();
          } else if (c == '\\' && !comment) {
            at++;
          }
        }
        return source.length();
      }
    }
    return from;
  }

  private static String blank(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      chars[i] = chars[i] == '\n' || chars[i] == '\r' ? chars[i] : ' ';
    }
    return new String(chars);
  }

  private static Pattern pattern(String regex) {
    return Pattern.compile(regex, Pattern.UNICODE_CHARACTER_CLASS);
  }
}
