/**
 * Meshes of intervals, triangles and tetrahedra: building, refining, tagging and searching them.
 */
@NullMarked
package org.whittle.mesh;

import org.jspecify.annotations.NullMarked;
