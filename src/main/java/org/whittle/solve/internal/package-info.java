/** The built-in transfers. Not part of the API. */
@org.jspecify.annotations.NullMarked
package org.whittle.solve.internal;
