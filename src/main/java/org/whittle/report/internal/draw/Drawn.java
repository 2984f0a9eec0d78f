package org.whittle.report.internal.draw;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.whittle.core.Memo;
import org.whittle.core.Parallel;
import org.whittle.report.Figure;
import org.whittle.report.Page;

/** A figure that keeps its bytes, so that a file and a page share one drawing. */
public record Drawn(Figure figure, Memo memo) implements Figure {
  /**
   * Puts the figures into a collection for {@link #writeAll}, and returns them as a page is to show
   * them.
   */
  public static List<Figure> addAll(
      Map<String, ? extends Figure> figures, Map<String, Figure> collection) {
    figures.forEach((name, figure) -> collection.put(name, new Drawn(figure, new Memo())));
    return figures.keySet().stream().map(collection::get).toList();
  }

  /**
   * Writes NAME.png for each figure that can be drawn, then the page as report.html, and returns
   * the paths. A failure is reported when the page meets it again.
   */
  public static List<Path> writeAll(Path folder, Map<String, ? extends Figure> figures, Page page) {
    List<String> names = List.copyOf(figures.keySet());
    List<Figure> all = List.copyOf(figures.values());
    List<Boolean> drawn = Parallel.map(all.size(), i -> succeeds(all.get(i)));
    List<Path> written = new ArrayList<>();
    for (int i = 0; i < all.size(); i++) {
      if (drawn.get(i)) {
        written.add(folder.resolve(names.get(i) + ".png"));
        all.get(i).write(written.get(written.size() - 1));
      }
    }
    written.add(folder.resolve("report.html"));
    page.write(written.get(written.size() - 1));
    return List.copyOf(written);
  }

  private static boolean succeeds(Figure figure) {
    try {
      return figure.png().length > 0;
    } catch (RuntimeException | OutOfMemoryError e) {
      return false;
    }
  }

  @Override
  public String title() {
    return figure.title();
  }

  @Override
  public byte[] png() {
    return memo.get(Drawn.class, figure::png);
  }
}
