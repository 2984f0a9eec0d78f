/**
 * The dense inner loops of factorisations and solves, plain and vectorised, and their work arrays.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.linalg.internal.kernel;
