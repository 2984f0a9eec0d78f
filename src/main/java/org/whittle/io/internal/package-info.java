/** The file formats. Readers fill a RawMesh, which becomes a mesh in one place. */
@NullMarked
package org.whittle.io.internal;

import org.jspecify.annotations.NullMarked;
