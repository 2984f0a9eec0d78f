/** The built-in mesh sources. Not part of the API. */
@NullMarked
package org.whittle.mesh.internal;

import org.jspecify.annotations.NullMarked;
