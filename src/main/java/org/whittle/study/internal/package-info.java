/** The built-in executor. Not part of the API. */
@org.jspecify.annotations.NullMarked
package org.whittle.study.internal;
