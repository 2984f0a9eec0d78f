/** The built-in element families. Not part of the API. */
@org.jspecify.annotations.NullMarked
package org.whittle.element.internal;
