/** Applies a fractional power of an operator, and finds the variances of its solutions. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.power;
