/**
 * Gaussian random fields: white noise, fractional SPDEs stated as weak forms, Matern and Markov
 * fields, Karhunen-Loeve expansions, and conditioning on measurements.
 *
 * @serial exclude
 */
@org.jspecify.annotations.NullMarked
package org.whittle.field;
