/** The built-in extensions of the {@code fractionalPower} point. */
@NullMarked
package org.whittle.rational.internal;

import org.jspecify.annotations.NullMarked;
