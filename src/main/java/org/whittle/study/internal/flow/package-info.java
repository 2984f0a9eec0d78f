/** The diffusion's weak form, its data, its fluxes, and its solves side by side. */
@org.jspecify.annotations.NullMarked
package org.whittle.study.internal.flow;
