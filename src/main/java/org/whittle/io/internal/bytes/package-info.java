/** Opens and replaces files, and reads their words, numbers, XML and HDF5. */
@org.jspecify.annotations.NullMarked
package org.whittle.io.internal.bytes;
