package org.whittle.study.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.whittle.core.ComputationException;
import org.whittle.core.Notices;
import org.whittle.core.Progress;
import org.whittle.study.Checkpoint;
import org.whittle.study.SampleExecutor;
import org.whittle.study.SampleJob;
import org.whittle.study.Tally;

/**
 * A job's tally so far. Going on to more samples, now or after a restart from a checkpoint, gives
 * the digits of a run that asked for them from the start.
 */
public final class Accumulator {
  private static final String OTHER_GRID =
      "cannot be extended: an earlier version drew other samples. It let close measurements bend the field, or solved it on another grid around a mesh that fills little of its bounding box";
  private static final String OTHER_RULE =
      "cannot be extended: its first samples now give slightly other values. Either the problem was changed, or it is because an earlier version integrated more coarsely";

  private final String task;
  private final SampleJob<?> job;
  private final SampleExecutor executor;
  private final Progress progress;
  private final Checkpoint.@Nullable Slot slot;
  private final MergeTree tree;
  private final List<Tally> answers;
  private @Nullable FirstSamples witness;
  private boolean verified;

  /** Why the checkpoint's samples can no longer be drawn, so that none may join them. */
  private @Nullable String sealed;

  private @Nullable Tally latest;
  private @Nullable Accumulator again;

  public Accumulator(
      String task,
      SampleJob<?> job,
      SampleExecutor executor,
      Progress progress,
      Checkpoint.@Nullable Slot slot) {
    this.task = task;
    this.job = job;
    this.executor = executor;
    this.progress = progress;
    this.slot = slot;
    TaskState saved = slot == null ? null : slot.saved();
    tree = new MergeTree(0, saved == null ? List.of() : saved.blocks());
    answers = new ArrayList<>(saved == null ? List.of() : saved.answers());
    witness = saved == null ? null : saved.witness();
    verified = saved == null;
  }

  /**
   * The tally of samples 0 to before {@code samples}, which must be no fewer than the last time. A
   * resumed run gets its earlier answers from the checkpoint.
   */
  public Tally upTo(long samples) {
    verify();
    if (samples < tree.end()) {
      return earlier(samples);
    }
    if (samples > tree.end()) {
      requireUnsealed();
      if (slot != null && latest != null) {
        answers.add(latest);
      }
      tree.dropShortChunk();
      progress.update(task, tree.end(), samples);
      execute(
          tree.end(),
          samples,
          tally -> {
            take(tally);
            progress.update(task, tree.end(), samples);
          });
    }
    Tally total = tree.total();
    latest = total;
    return total;
  }

  /** As {@link #upTo}, for a task that asks only once. */
  public Tally finish(long samples) {
    if (slot != null && samples < tree.end()) {
      throw slot.refusal(
          "already holds %s samples, more than the %s that are asked for"
              .formatted(tree.end(), samples),
          "Ask for at least " + tree.end());
    }
    return upTo(samples);
  }

  private void take(Tally tally) {
    tree.add(tally);
    if (slot != null) {
      if (witness == null) {
        witness = FirstSamples.of(tally);
      }
      slot.update(witness, tree.blocks(), List.copyOf(answers));
    }
  }

  /** An answer that was kept, or else one computed again: the run has taken another course. */
  private Tally earlier(long samples) {
    for (Tally answer : answers) {
      if (answer.count() == samples) {
        return answer;
      }
    }
    requireUnsealed();
    if (again == null || again.tree.end() > samples) {
      again = new Accumulator(task, job, executor, progress, null);
    }
    Tally answer = again.upTo(samples);
    if (slot != null && witness != null) {
      answers.add(answer);
      slot.update(witness, tree.blocks(), List.copyOf(answers));
    }
    return answer;
  }

  private void verify() {
    if (verified || slot == null || witness == null) {
      return;
    }
    MergeTree first = new MergeTree(0, List.of());
    execute(0, witness.samples(), first::add);
    FirstSamples now = FirstSamples.of(first.total());
    if (!witness.isCloseTo(now)) {
      if (slot.isFromFirstRelease() && witness.rows() == now.rows()) {
        sealed =
            job.sampler().isRedrawn() ? OTHER_GRID : witness.resembles(now) ? OTHER_RULE : null;
      }
      if (sealed != null) {
        Notices.say(
            "The checkpoint "
                + sealed
                + ". The statistics are those that it holds, unchecked; single samples are drawn anew.");

        verified = true;
        return;
      }
      throw slot.refusal(
          "belongs to another computation: the first samples of \""
              + task
              + "\" now give other values, so the model, the mesh or the code has changed",
          "Restore them");
    }
    if (now.checksum() != witness.checksum()) {
      Notices.say(
          "The checkpoint's first samples now come out slightly differently, as on another kind of processor or with another heap or version. The last digits will not be those of an unbroken run.");
    }
    Notices.say("Resuming \"" + task + "\" after " + tree.end() + " samples.");
    verified = true;
  }

  private void requireUnsealed() {
    if (sealed != null && slot != null) {
      throw slot.refusal(
          sealed, "Ask for the " + tree.end() + " samples that it holds to get their results");
    }
  }

  private void execute(long first, long end, Consumer<Tally> results) {
    AtomicLong done = new AtomicLong(first);
    executor.execute(
        job,
        first,
        end,
        tally -> {
          done.addAndGet(tally.count());
          results.accept(tally);
        });
    if (done.get() != end) {
      throw new ComputationException(
          "The executor delivered " + done + " of " + end + " samples for " + task + ".");
    }
  }
}
