/** Draws samples in chunks, merges their tallies in order, and saves them. */
@NullMarked
package org.whittle.study.internal.run;

import org.jspecify.annotations.NullMarked;
