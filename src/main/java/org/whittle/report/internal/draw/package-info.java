/** Draws axes, lines and meshes on a sheet, and encodes it as PNG. */
@org.jspecify.annotations.NullMarked
package org.whittle.report.internal.draw;
