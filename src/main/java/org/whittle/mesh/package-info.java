/**
 * Meshes of intervals, triangles and tetrahedra: building, refining, tagging and searching them.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.mesh;
