/**
 * Turns forms into numbers, vectors and matrices, evaluates expressions at nodes, and imposes
 * Dirichlet conditions.
 */
@NullMarked
package org.whittle.assembly;

import org.jspecify.annotations.NullMarked;
