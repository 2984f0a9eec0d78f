/** Scrambled Sobol points, and the directions of a field or of its noise that they steer. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.qmc;
