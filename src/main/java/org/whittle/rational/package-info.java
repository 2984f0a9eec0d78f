/**
 * Scalar rational approximations of lambda^-beta, as partial fractions: each term becomes one
 * shifted sparse solve.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.rational;
