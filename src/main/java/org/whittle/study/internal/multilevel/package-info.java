/** The levels and terms of a multilevel sum, and the search for how many samples each needs. */
@NullMarked
package org.whittle.study.internal.multilevel;

import org.jspecify.annotations.NullMarked;
