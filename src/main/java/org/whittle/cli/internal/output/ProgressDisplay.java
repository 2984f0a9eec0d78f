package org.whittle.cli.internal.output;

import java.io.PrintStream;
import java.time.Duration;
import java.util.Timer;
import java.util.TimerTask;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Progress;

/**
 * A progress bar for each task: redrawn in place on a terminal, and a line now and then in a log.
 */
public final class ProgressDisplay implements Progress {
  private static final int WIDTH = 79;

  private final PrintStream err;
  private final boolean terminal;
  private @Nullable ProgressBar bar;
  private String shown = "";
  private boolean advanced;

  public ProgressDisplay(PrintStream err) {
    this.err = err;
    // Java cannot tell whether standard error is a terminal, so the launcher says.
    this.terminal = Boolean.getBoolean("whittle.terminal");
  }

  @Override
  public synchronized void update(String task, long done, long total) {
    advanced |= done > 0;
    if (bar != null && !bar.getTaskName().equals(task)) {
      close();
    }
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setTaskName(task)
              .setInitialMax(total)
              .setStyle(ProgressBarStyle.ASCII)
              .startsFrom(done, Duration.ZERO)
              .setUpdateIntervalMillis(terminal ? 200 : 10_000)
              .setConsumer(new DelegatingProgressBarConsumer(this::show, WIDTH))
              .build();
    }
    bar.maxHint(total).stepTo(done);
  }

  /** Shows that a command is alive until its first task advances. The caller cancels the timer. */
  public Timer watch(String command) {
    Timer timer = new Timer("whittle-progress", /* isDaemon= */ true);
    long start = System.nanoTime();
    timer.schedule(
        new TimerTask() {
          @Override
          public void run() {
            waiting(command, Duration.ofNanos(System.nanoTime() - start));
          }
        },
        terminal ? 3000 : 10_000,
        10_000);
    return timer;
  }

  /** A bar on a terminal counts the time itself. */
  public synchronized void waiting(String command, Duration time) {
    if (!advanced && !(terminal && bar != null)) {
      err.println(
          (bar == null ? command + ": working, " : bar.getTaskName() + ": setting up, ")
              + time.toSeconds()
              + " s so far");
    }
  }

  public synchronized void close() {
    if (bar != null) {
      bar.close();
      bar = null;
      if (terminal) {
        err.println();
      }
    }
  }

  private void show(String text) {
    synchronized (err) {
      if (terminal) {
        err.print("\r" + text);
      } else if (!text.equals(shown) && !text.contains(" 0% [")) {
        err.println(text.stripTrailing());
      }
      shown = text;
      err.flush();
    }
  }
}
