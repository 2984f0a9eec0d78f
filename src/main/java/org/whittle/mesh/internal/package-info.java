/** The built-in mesh sources. Not part of the API. */
@org.jspecify.annotations.NullMarked
package org.whittle.mesh.internal;
