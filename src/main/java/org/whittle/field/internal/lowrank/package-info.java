/** Covariance functions, and the tall dense matrices of their expansions. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.lowrank;
