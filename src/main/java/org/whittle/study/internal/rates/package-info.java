/** The jobs of convergence studies, and the fit of their rates. */
@org.jspecify.annotations.NullMarked
package org.whittle.study.internal.rates;
