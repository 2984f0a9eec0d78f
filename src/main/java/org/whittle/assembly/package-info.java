/**
 * Turns forms into numbers, vectors and matrices, evaluates expressions at nodes, and imposes
 * Dirichlet conditions.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.assembly;
