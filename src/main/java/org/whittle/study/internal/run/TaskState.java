package org.whittle.study.internal.run;

import java.util.List;
import org.whittle.study.Tally;

/**
 * What a checkpoint holds of one task.
 *
 * @param blocks the samples so far, as a {@link MergeTree} has them
 * @param answers tallies of fewer samples on which the run based its decisions
 */
public record TaskState(long seed, FirstSamples witness, List<Tally> blocks, List<Tally> answers) {}
