/** The built-in extensions of the {@code fractionalPower} point. */
@org.jspecify.annotations.NullMarked
package org.whittle.rational.internal;
