/** Normal numbers for samples side by side, and their sums over cells, which are white noise. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.noise;
