/** The SPDE's weak form, a Matern field's parameters on a mesh, and what the mesh loses of it. */
@NullMarked
package org.whittle.field.internal.matern;

import org.jspecify.annotations.NullMarked;
