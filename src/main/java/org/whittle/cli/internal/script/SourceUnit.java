package org.whittle.cli.internal.script;

import java.nio.file.Path;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import javax.tools.SimpleJavaFileObject;

/**
 * A text for the compiler, pieced together from a script, that knows where each piece came from.
 */
final class SourceUnit extends SimpleJavaFileObject {
  private final Path file;
  private final StringBuilder text = new StringBuilder();

  /** The script's offset for each offset here at which a piece starts. */
  private final NavigableMap<Integer, Integer> origins = new TreeMap<>(Map.of(0, 0));

  SourceUnit(Path file) {
    super(file.toUri(), Kind.SOURCE);
    this.file = file;
  }

  void add(CharSequence piece, int origin) {
    origins.put(text.length(), origin);
    text.append(piece);
  }

  /** The script's offset for an offset in this text. */
  int origin(int offset) {
    Map.Entry<Integer, Integer> piece = origins.floorEntry(Math.max(0, offset));
    return piece.getValue() + Math.max(0, offset) - piece.getKey();
  }

  @Override
  public CharSequence getCharContent(boolean ignoreErrors) {
    return text;
  }

  @Override
  public String getName() {
    return file.toString();
  }

  @Override
  public boolean isNameCompatible(String simpleName, Kind wanted) {
    return wanted == Kind.SOURCE && !simpleName.endsWith("-info");
  }
}
