/** The file formats. Readers fill a RawMesh, which becomes a mesh in one place. */
@org.jspecify.annotations.NullMarked
package org.whittle.io.internal;
