/** Normal numbers for samples side by side, and their sums over cells, which are white noise. */
@NullMarked
package org.whittle.field.internal.noise;

import org.jspecify.annotations.NullMarked;
