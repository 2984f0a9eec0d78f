/** The built-in element families. Not part of the API. */
@NullMarked
package org.whittle.element.internal;

import org.jspecify.annotations.NullMarked;
