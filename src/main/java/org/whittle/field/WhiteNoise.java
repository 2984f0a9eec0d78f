package org.whittle.field;

import org.whittle.field.internal.noise.CellNoise;
import org.whittle.form.Distribution;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Transfer;
import org.whittle.space.FunctionSpace;

/**
 * One realisation of Gaussian white noise. Orthonormal polynomial k of cell c gets a standard
 * normal number that depends only on the seed, the index, c and k, so the same realisation drives
 * every degree on this mesh and on the meshes that it was refined from.
 */
public record WhiteNoise(Mesh mesh, long seed, long index) implements Distribution {
  @Override
  public FeFunction projectOnto(Mesh target, int degree) {
    FunctionSpace broken = FunctionSpace.of(mesh, "DG", degree);
    FeFunction own = FeFunction.of(broken, CellNoise.values(broken).draw(seed, index, 1).column(0));
    return target == mesh ? own : Transfer.named("project").apply(own, broken.on(target));
  }
}
