package org.whittle.study;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.io.LockFile;
import org.whittle.plugin.Registry;
import org.whittle.study.internal.run.CheckpointFile;
import org.whittle.study.internal.run.FirstSamples;
import org.whittle.study.internal.run.TaskState;

/**
 * A file in which Monte Carlo runs save their progress: every few seconds, when the JVM shuts down,
 * and on {@link #close}. A program that is started again with the same file continues where it
 * stopped, and gives the digits of an unbroken run. Several runs may share one checkpoint if the
 * program starts them in the same order each time.
 *
 * <pre>{@code
 * try (var checkpoint = Checkpoint.open(Path.of("flow.checkpoint"))) {
 *   var statistics = fieldStatistics(model, V, sampling(100_000).withCheckpoint(checkpoint));
 * }
 * }</pre>
 */
public final class Checkpoint implements AutoCloseable {
  private static final long FIRST_PAUSE_MILLIS = 1000;
  private static final long PAUSE_MILLIS = 2000;

  /** A pause is at least this many times as long as the save before it. */
  private static final long PAUSE_PER_SAVE = 20;

  /**
   * Ends the version of a file begun since some fields' {@link Sampler#isRedrawn grids changed}.
   */
  private static final String GRIDS = "+grids2";

  private final Path file;
  private final LockFile lock;

  /** That of the program which began the file. */
  private String version = Registry.current().version() + GRIDS;

  private final Map<String, String> parameters;
  private final Map<String, TaskState> tasks = new LinkedHashMap<>();
  private final Map<String, Integer> starts = new HashMap<>();
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread atExit = new Thread(this::saveAtExit, "whittle-checkpoint-exit");
  private final Object writing = new Object();
  private boolean changed;
  private boolean released;
  private @Nullable ComputationException failure;

  private Checkpoint(Path file, Map<String, String> parameters, LockFile lock) {
    this.file = file;
    this.parameters = new TreeMap<>(parameters);
    this.lock = lock;
  }

  /** Continues from the file if it exists, and otherwise starts a new checkpoint there. */
  public static Checkpoint open(Path file) {
    return open(file, Map.of());
  }

  /**
   * As {@link #open(Path)}. The file records the parameters, and is refused if it has others. A
   * change that they do not name is still found, since each run's first samples are computed again.
   */
  public static Checkpoint open(Path file, Map<String, String> parameters) {
    if (Files.isDirectory(file)) {
      throw new InvalidInputException(
          file + " is a folder, but a checkpoint is a file. Give a file's name.");
    }
    Checkpoint checkpoint =
        new Checkpoint(
            file, parameters, LockFile.acquire(beside(file, ".lock"), "The checkpoint " + file));
    try {
      checkpoint.load();
      Runtime.getRuntime().addShutdownHook(checkpoint.atExit);
    } catch (RuntimeException | Error e) {
      checkpoint.lock.close();
      throw e;
    }
    Thread saver = new Thread(checkpoint::saveRegularly, "whittle-checkpoint");
    saver.setDaemon(true);
    saver.start();
    return checkpoint;
  }

  /** Saves what is new, and lets other programs open the file. */
  @Override
  public void close() {
    closed.countDown();
    try {
      saveAndRelease();
    } finally {
      try {
        Runtime.getRuntime().removeShutdownHook(atExit);
      } catch (IllegalStateException shuttingDown) {
        // The hook is running, and finds nothing left to save.
      }
    }
  }

  /** Saves now, without waiting for the next regular save. Any thread may call it. */
  public void save() {
    saveChanges();
  }

  /** The place of the next task of this name. */
  synchronized Slot slot(String task, long seed) {
    if (closed.getCount() == 0) {
      throw new InvalidInputException(
          "The checkpoint " + file + " is closed. Run the samples before closing it.");
    }
    int earlier = starts.getOrDefault(task, 0);
    String key = earlier == 0 ? task : task + " #" + (earlier + 1);
    TaskState saved = tasks.get(key);
    if (saved != null && saved.seed() != seed) {
      throw refusal(
          "belongs to another run: the seed was " + saved.seed() + " and is now " + seed,
          "Use the same seed");
    }
    starts.put(task, earlier + 1);
    return new Slot(key, seed);
  }

  /**
   * One task's part of the checkpoint.
   *
   * @hidden
   */
  public final class Slot {
    private final String key;
    private final long seed;

    private Slot(String key, long seed) {
      this.key = key;
      this.seed = seed;
    }

    public @Nullable TaskState saved() {
      synchronized (Checkpoint.this) {
        return tasks.get(key);
      }
    }

    public boolean isFromFirstRelease() {
      return !version.endsWith(GRIDS);
    }

    /** Notes progress for the next save. It stops the run if the last save failed. */
    public void update(FirstSamples witness, List<Tally> blocks, List<Tally> answers) {
      synchronized (Checkpoint.this) {
        tasks.put(key, new TaskState(seed, witness, blocks, answers));
        changed = true;
        if (failure != null) {
          throw new ComputationException(String.valueOf(failure.getMessage()), failure);
        }
      }
    }

    public InvalidInputException refusal(String reason, String remedy) {
      return Checkpoint.this.refusal(reason, remedy);
    }
  }

  private void load() {
    try {
      if (Files.exists(file)) {
        CheckpointFile saved = CheckpointFile.read(file);
        requireSame(saved.parameters());
        tasks.putAll(saved.tasks());
        version = saved.version();
      }
      Files.deleteIfExists(beside(file, ".part"));
    } catch (CheckpointFile.Unusable e) {
      throw refusal(String.valueOf(e.getMessage()), "Use another copy of it");
    } catch (IOException e) {
      throw refusal("cannot be read (" + e + ")", "Check its permissions");
    }
  }

  private void requireSame(Map<String, String> saved) {
    String differences =
        Stream.concat(saved.keySet().stream(), parameters.keySet().stream())
            .distinct()
            .filter(name -> !Objects.equals(saved.get(name), parameters.get(name)))
            .map(
                name ->
                    "%s was %s and is now %s"
                        .formatted(
                            name,
                            saved.getOrDefault(name, "left at its default"),
                            parameters.getOrDefault(name, "left at its default")))
            .collect(Collectors.joining("; "));
    if (!differences.isEmpty()) {
      throw refusal("belongs to another run: " + differences, "Give the same parameters");
    }
  }

  private InvalidInputException refusal(String reason, String remedy) {
    return InvalidInputException.of(
        "The checkpoint %s %s. %s, or start afresh: elsewhere, or after deleting that file.",
        file, reason, remedy);
  }

  private void saveRegularly() {
    try {
      long pause = FIRST_PAUSE_MILLIS;
      while (!closed.await(pause, TimeUnit.MILLISECONDS)) {
        long start = System.nanoTime();
        if (saveQuietly()) {
          long took = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
          pause = Math.max(PAUSE_MILLIS, PAUSE_PER_SAVE * took);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void saveAndRelease() {
    synchronized (writing) {
      try {
        saveChanges();
      } finally {
        released = true;
        lock.close();
      }
    }
  }

  private void saveAtExit() {
    try {
      saveAndRelease();
    } catch (ComputationException e) {
      Notices.say(String.valueOf(e.getMessage()));
    }
  }

  /** Leaves a failure for the run's own thread to throw. */
  private boolean saveQuietly() {
    try {
      return saveChanges();
    } catch (ComputationException e) {
      synchronized (this) {
        failure = e;
      }
      return false;
    }
  }

  /** Tallies never change, so the run goes on while they are written. */
  private boolean saveChanges() {
    synchronized (writing) {
      CheckpointFile content;
      synchronized (this) {
        if (!changed || released) {
          return false;
        }
        content = new CheckpointFile(version, parameters, new LinkedHashMap<>(tasks));
        changed = false;
      }
      try {
        replace(content);
      } catch (IOException e) {
        synchronized (this) {
          changed = true;
        }
        throw new ComputationException(
            "The checkpoint %s cannot be saved (%s). What it held before is intact. Make room on the disk, and resume the run."
                .formatted(file, e.getMessage()),
            e);
      }
      synchronized (this) {
        failure = null;
      }
      return true;
    }
  }

  /** The lock makes a fixed name safe for the new file, so a kill leaves no growing litter. */
  private void replace(CheckpointFile content) throws IOException {
    Path part = beside(file, ".part");
    try {
      // A stream, because a channel would close itself on a thread that has been interrupted.
      try (FileOutputStream out = new FileOutputStream(part.toFile())) {
        content.write(out);
        out.getFD().sync();
      }
      Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(part);
    }
  }

  private static Path beside(Path file, String suffix) {
    return file.resolveSibling("." + file.getFileName() + suffix);
  }
}
