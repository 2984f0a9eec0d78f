/** Samples and covariances for a precision that is a polynomial in the stiffness. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.markov;
