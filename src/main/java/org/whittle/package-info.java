/**
 * Finite elements and Gaussian random fields. Scripts start with {@code import static
 * org.whittle.Whittle.*}.
 */
@NullMarked
package org.whittle;

import org.jspecify.annotations.NullMarked;
