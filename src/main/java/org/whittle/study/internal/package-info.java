/** The built-in executor. Not part of the API. */
@NullMarked
package org.whittle.study.internal;

import org.jspecify.annotations.NullMarked;
