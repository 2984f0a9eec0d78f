/** Plots of data, pictures of functions and meshes, and the self-contained pages that hold them. */
@NullMarked
package org.whittle.report;

import org.jspecify.annotations.NullMarked;
