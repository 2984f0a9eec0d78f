package org.whittle.study;

import java.util.List;

/**
 * What a checkpoint holds of one task.
 *
 * @param blocks the samples so far, as a {@link MergeTree} has them
 * @param answers tallies of fewer samples on which the run based its decisions
 */
record TaskState(long seed, Witness witness, List<Tally> blocks, List<Tally> answers) {}
