/**
 * Sparse matrices, blocks of vectors, and the solvers that work on them. For speed, the classes
 * here share their arrays with the caller and do not copy them.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.linalg;
