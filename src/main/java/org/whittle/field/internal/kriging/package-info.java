/** Conditioning on measurements, the meshes for it, and likelihoods. */
@NullMarked
package org.whittle.field.internal.kriging;

import org.jspecify.annotations.NullMarked;
