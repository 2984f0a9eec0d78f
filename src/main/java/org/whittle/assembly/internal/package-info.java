/**
 * The built-in assemblers. The tuned one compiles an integrand to a program whose registers each
 * hold one value for every cell of a block. Not part of the API.
 */
@NullMarked
package org.whittle.assembly.internal;

import org.jspecify.annotations.NullMarked;
