/** Covariance functions, and the tall dense matrices of their expansions. */
@NullMarked
package org.whittle.field.internal.lowrank;

import org.jspecify.annotations.NullMarked;
