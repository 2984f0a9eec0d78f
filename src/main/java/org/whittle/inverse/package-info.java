/**
 * Bayesian inversion: a Gaussian field given observations of the solution of a weak form in which
 * it is a coefficient. It has the most probable field, the Laplace approximation about it, and
 * Markov chains for the true posterior.
 *
 * @serial exclude
 */
@org.jspecify.annotations.NullMarked
package org.whittle.inverse;
