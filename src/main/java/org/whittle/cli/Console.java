package org.whittle.cli;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.Timer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.internal.output.Json;
import org.whittle.cli.internal.output.ProgressDisplay;
import org.whittle.core.ComputationException;
import org.whittle.core.Progress;

/**
 * A command's output. Results are held back until it has succeeded; notices and progress go to
 * standard error.
 */
public final class Console implements AutoCloseable {
  private final PrintStream out;
  private final PrintStream err;
  private final List<String> words;
  private final List<String> lines = new ArrayList<>();
  private final Map<String, Object> data = new LinkedHashMap<>();
  private final Set<String> notices = new LinkedHashSet<>();
  private final ProgressDisplay progress;
  private final @Nullable Timer watch;
  private @Nullable String shortfall;

  Console(PrintStream out, PrintStream err, List<String> words, boolean watched) {
    this.out = out;
    this.err = err;
    this.words = words;
    this.progress = new ProgressDisplay(err);
    watch = !watched ? null : progress.watch(words.get(0));
  }

  /** The command line, quoted for a POSIX shell. */
  public String command() {
    return words.stream()
        .map(
            word -> word.matches("[\\w@%+=:,./-]+") ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" ", "whittle ", ""));
  }

  public String commandName() {
    return words.get(0);
  }

  public Progress progress() {
    return progress;
  }

  /** Adds a line to the text. */
  public void line(String text) {
    lines.add(text);
  }

  /** Adds a labelled line to the text. */
  public void line(String label, Object value) {
    line(String.format(Locale.ROOT, "%-19s %s", label, value));
  }

  /** Adds a key to the JSON object: a number, a string, a record, or a list or map of those. */
  public void put(String key, Object value) {
    data.put(key, value);
  }

  /** Lets the command print its results and write its files, and then exit with status 1. */
  public void failAfterResults(String message) {
    shortfall = message;
  }

  /** Shows a result at once, on standard error, while the command goes on. It is no notice. */
  public synchronized void interim(String text) {
    progress.close();
    err.println(text);
  }

  public synchronized void notice(String text) {
    if (notices.add(text)) {
      progress.close();
      err.println("whittle: " + text);
    }
  }

  /**
   * @hidden
   */
  public synchronized String json() {
    Map<String, Object> all = new LinkedHashMap<>(data);
    if (!notices.isEmpty()) {
      all.put("notices", List.copyOf(notices));
    }
    return Json.of(all);
  }

  void finish(boolean asJson) {
    progress.close();
    if (!asJson) {
      lines.forEach(out::println);
    } else if (!data.isEmpty()) {
      out.println(json());
    }
    out.flush();
    if (shortfall != null) {
      throw new ComputationException(shortfall);
    }
  }

  @Override
  public void close() {
    if (watch != null) {
      watch.cancel();
    }
    progress.close();
  }
}
