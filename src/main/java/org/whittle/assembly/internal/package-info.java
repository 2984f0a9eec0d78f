/**
 * The built-in assemblers. The tuned one compiles an integrand to a program whose registers each
 * hold one value for every cell of a block. Not part of the API.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.assembly.internal;
