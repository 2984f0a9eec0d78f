/** Reads and writes meshes, functions, tables and matrices. */
@org.jspecify.annotations.NullMarked
package org.whittle.io;
