package org.whittle.field.internal.qmc;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.whittle.assembly.Assembly;
import org.whittle.core.Parallel;
import org.whittle.field.Noise;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * Puts Sobol points into a run of samples' noise: into the smooth part of the white noise, and into
 * the first numbers of each stream. Each takes the next free dimensions when it is first asked for.
 */
public final class QuasiNoise {
  private static final int OF_A_STREAM = 64;

  private final long seed;
  private final long first;
  private final Mesh focus;
  private final Map<String, List<Block>> streams = new HashMap<>();
  private int used;

  /** The functions that are added to the white noise, and their space. */
  private List<Block> shifts = List.of();

  private @Nullable FunctionSpace shiftSpace;

  /** For a field on the focus, which the noise's mesh may surround. */
  public QuasiNoise(long seed, long first, Mesh focus) {
    this.focus = focus;
    this.seed = seed;
    this.first = first;
  }

  /** Changes the integrals of white noise against a basis on the mesh that carries it. */
  public void steer(FunctionSpace space, List<Block> load) {
    if (shiftSpace == null) {
      Directions directions =
          space
              .memo()
              .recent(List.of(Directions.class, focus), () -> Directions.ofNoise(space, focus));
      List<Block> points = take(directions.size(), load);
      shifts =
          Parallel.map(
              load.size(),
              b -> {
                points.get(b).add(-1, directions.coordinates(load.get(b)));
                return directions.weightsTimes(points.get(b));
              });
      shiftSpace = space;
    }
    FunctionSpace from = shiftSpace;
    SparseMatrix mass =
        space
            .memo()
            .get(
                List.of(QuasiNoise.class, from),
                () -> Assembly.matrix(Form.mass(from, space, Measure.CELLS)));
    Parallel.forEach(load.size(), b -> load.get(b).add(1, mass.times(shifts.get(b))));
  }

  /** Changes a stream's normal numbers. */
  public void steer(String stream, List<Block> normals) {
    // Half of the dimensions are left for the white noise.
    int room = Math.max(0, Math.min(OF_A_STREAM, Sobol.DIMENSIONS / 2 - used));
    List<Block> points =
        streams.computeIfAbsent(stream, s -> take(Math.min(normals.get(0).rows(), room), normals));
    for (int b = 0; b < normals.size(); b++) {
      double[] from = points.get(b).data();
      double[] to = normals.get(b).data();
      System.arraycopy(from, 0, to, 0, Math.min(from.length, to.length));
    }
  }

  private List<Block> take(int dimensions, List<Block> like) {
    int from = used;
    used += dimensions;
    return Parallel.map(
        like.size(),
        b ->
            Sobol.normals(
                seed, first + (long) b * Noise.BLOCK, like.get(b).columns(), from, dimensions));
  }
}
