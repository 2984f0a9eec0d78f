/** Finds the most probable field, and the posterior's curvature there. */
@org.jspecify.annotations.NullMarked
package org.whittle.inverse.internal.mode;
