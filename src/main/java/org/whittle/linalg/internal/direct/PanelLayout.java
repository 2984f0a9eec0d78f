package org.whittle.linalg.internal.direct;

import org.whittle.core.Memo;

/**
 * Where a factor's panels start in their slabs, and which rows they hold, in the terms of {@link
 * Panels}. All factors of a pattern share one layout, except those after {@link Pruning}.
 */
final class PanelLayout {
  final int[] offset;
  final int[] rowStart;
  final int[] rowCount;
  final int[] rows;

  /** What {@link SweepPlan} derives from the rows. */
  final Memo memo = new Memo();

  PanelLayout(int[] offset, int[] rowStart, int[] rowCount, int[] rows) {
    this.offset = offset;
    this.rowStart = rowStart;
    this.rowCount = rowCount;
    this.rows = rows;
  }
}
