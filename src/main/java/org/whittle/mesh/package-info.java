/**
 * Meshes of simplices or tensor cells, straight or curved: building, refining, tagging and
 * searching them.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.mesh;
