/**
 * Sparse matrices, blocks of vectors, and the solvers that work on them. For speed, the classes
 * here share their arrays with the caller and do not copy them.
 */
@NullMarked
package org.whittle.linalg;

import org.jspecify.annotations.NullMarked;
