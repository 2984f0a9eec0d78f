/** Solves weak forms, brings functions into spaces, and measures them. */
@NullMarked
package org.whittle.solve;

import org.jspecify.annotations.NullMarked;
