/**
 * Scalar rational approximations of lambda^-beta, as partial fractions: each term becomes one
 * shifted sparse solve.
 */
@NullMarked
package org.whittle.rational;

import org.jspecify.annotations.NullMarked;
