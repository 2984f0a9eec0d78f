/**
 * Function spaces: the global numbering of an element's nodes on a mesh, the patterns of their
 * matrices, and the matrices that evaluate and interpolate their functions.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.space;
