/** The diffusion's weak form, its data, its fluxes, and its solves side by side. */
@NullMarked
package org.whittle.study.internal.flow;

import org.jspecify.annotations.NullMarked;
