/** Cells and arrays as files have them, and their way to and from a mesh. */
@org.jspecify.annotations.NullMarked
package org.whittle.io.internal.cells;
