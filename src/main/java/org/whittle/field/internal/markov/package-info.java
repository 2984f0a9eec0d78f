/** Samples and covariances for a precision that is a polynomial in the stiffness. */
@NullMarked
package org.whittle.field.internal.markov;

import org.jspecify.annotations.NullMarked;
