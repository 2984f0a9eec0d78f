/** Applies a fractional power of an operator, and finds the variances of its solutions. */
@NullMarked
package org.whittle.field.internal.power;

import org.jspecify.annotations.NullMarked;
