/** Conditioning on measurements, the meshes for it, and likelihoods. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.kriging;
