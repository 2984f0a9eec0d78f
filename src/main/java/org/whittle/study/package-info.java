/**
 * Monte Carlo over random fields: their statistics, the log-normal diffusion, multilevel estimates
 * and convergence studies. Samples are tallied in fixed chunks and merged in order, so where they
 * run changes no digit.
 *
 * @serial exclude
 */
@org.jspecify.annotations.NullMarked
package org.whittle.study;
