package org.whittle.study;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.study.internal.run.FirstSamples;
import org.whittle.study.internal.run.TaskState;

/**
 * A place in a run's checkpoint for the state of a computation whose steps depend on each other.
 *
 * @hidden
 */
public final class Journal {
  private final Checkpoint.@Nullable Slot slot;
  private final double[] witness;

  Journal(Checkpoint.@Nullable Slot slot, double[] witness) {
    this.slot = slot;
    this.witness = witness.clone();
  }

  /** The arrays that were saved last, if the witness shows that they are this computation's. */
  public Optional<List<double[]>> saved() {
    TaskState state = slot == null ? null : slot.saved();
    if (slot == null || state == null) {
      return Optional.empty();
    }
    List<Double> before = state.witness().means();
    if (before.size() != witness.length
        || IntStream.range(0, witness.length)
            .anyMatch(
                k ->
                    !(Math.abs(before.get(k) - witness[k]) <= 1e-6 * (1 + Math.abs(witness[k]))))) {
      throw slot.refusal(
          "belongs to another computation: the model, the mesh, the data or the code has changed",
          "Restore them");
    }
    List<double[]> arrays = state.answers().get(0).arrays();
    return Optional.of(arrays.subList(2, arrays.size()));
  }

  /** Notes arrays, which must not change afterwards, for the next save. */
  public void save(Supplier<List<double[]>> state) {
    if (slot != null) {
      slot.update(
          new FirstSamples(1, witness.length, 0, Arrays.stream(witness).boxed().toList()),
          List.of(),
          List.of(
              Tally.ofArrays(
                  1, Stream.concat(Stream.of(witness, witness), state.get().stream()).toList())));
    }
  }

  /** Refuses what was saved, for a reason that continues "The checkpoint ...". */
  public InvalidInputException refusal(String reason, String remedy) {
    return Objects.requireNonNull(slot).refusal(reason, remedy);
  }
}
