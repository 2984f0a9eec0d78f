/** Follows particles through the flux of a steady flow. */
@org.jspecify.annotations.NullMarked
package org.whittle.study.internal.travel;
