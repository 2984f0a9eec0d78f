/** Draws axes, lines and meshes on a sheet, and encodes it as PNG. */
@NullMarked
package org.whittle.report.internal.draw;

import org.jspecify.annotations.NullMarked;
