/** The SPDE's weak form, a Matern field's parameters on a mesh, and what the mesh loses of it. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.matern;
