/** Draws samples in chunks, merges their tallies in order, and saves them. */
@org.jspecify.annotations.NullMarked
package org.whittle.study.internal.run;
