package org.whittle.study.internal.flow;

import org.whittle.linalg.SparseMatrix;
import org.whittle.solve.LinearProblem;

/**
 * One sample's steady equations: their matrix before the heads are fixed, and its factor by a
 * solver.
 */
public record SteadySystem(SparseMatrix matrix, LinearProblem factor, String solver) {}
