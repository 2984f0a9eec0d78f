/** The built-in transfers. Not part of the API. */
@NullMarked
package org.whittle.solve.internal;

import org.jspecify.annotations.NullMarked;
