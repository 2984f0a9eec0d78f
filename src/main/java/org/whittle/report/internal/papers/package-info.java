/** The published experiments that Whittle repeats. */
@org.jspecify.annotations.NullMarked
package org.whittle.report.internal.papers;
