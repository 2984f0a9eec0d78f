/**
 * The dense inner loops of factorisations and solves, plain and vectorised, and their work arrays.
 */
@NullMarked
package org.whittle.linalg.internal.kernel;

import org.jspecify.annotations.NullMarked;
