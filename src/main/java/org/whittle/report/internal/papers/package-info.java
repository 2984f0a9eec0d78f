/** The published experiments that Whittle repeats. */
@NullMarked
package org.whittle.report.internal.papers;

import org.jspecify.annotations.NullMarked;
