/** Reads and writes meshes, functions, tables and matrices. */
@NullMarked
package org.whittle.io;

import org.jspecify.annotations.NullMarked;
