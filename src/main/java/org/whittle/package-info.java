/**
 * Finite elements and Gaussian random fields. Scripts start with {@code import static
 * org.whittle.Whittle.*}.
 */
@org.jspecify.annotations.NullMarked
package org.whittle;
