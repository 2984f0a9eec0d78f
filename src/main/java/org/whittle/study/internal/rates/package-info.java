/** The jobs of convergence studies, and the fit of their rates. */
@NullMarked
package org.whittle.study.internal.rates;

import org.jspecify.annotations.NullMarked;
