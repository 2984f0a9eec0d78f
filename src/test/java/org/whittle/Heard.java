package org.whittle;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.whittle.core.Notices;

/** Collects notices. */
public final class Heard {
  private Heard() {}

  public static List<String> during(Runnable action) {
    List<String> notices = new CopyOnWriteArrayList<>();
    return Notices.redirect(
        notices::add,
        () -> {
          action.run();
          return notices;
        });
  }
}
