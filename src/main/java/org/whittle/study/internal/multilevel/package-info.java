/** The levels and terms of a multilevel sum, and the search for how many samples each needs. */
@org.jspecify.annotations.NullMarked
package org.whittle.study.internal.multilevel;
