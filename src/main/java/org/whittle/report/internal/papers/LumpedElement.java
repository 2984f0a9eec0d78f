package org.whittle.report.internal.papers;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.List;
import org.whittle.core.Notices;
import org.whittle.core.Parallel;
import org.whittle.field.Markov;
import org.whittle.field.MarkovField;
import org.whittle.field.Noise;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Sampling;

/**
 * A lumped element, and what a Markov field on it costs and achieves on the unit square or cube.
 *
 * @param nodesPerBox its nodes for each square or cube of a large grid
 */
record LumpedElement(int dim, String name, String family, int degree, int nodesPerBox) {
  /** One field's errors, with the processor time to number, assemble, factor and sample it. */
  record Trial(int cells, int unknowns, BoxCovariance.Errors errors, double seconds) {}

  /** P1, and then the second-order elements. */
  static List<LumpedElement> all(int dim) {
    LumpedElement linear = new LumpedElement(dim, "P1", "KMV", 1, 1);
    return dim == 2
        ? List.of(linear, new LumpedElement(2, "7-node", "KMV", 2, 6))
        : List.of(
            linear,
            new LumpedElement(3, "15-node", "KMV", 2, 26),
            new LumpedElement(3, "23-node", "KMV23", 2, 50));
  }

  /** Builds and samples the field on one thread, on the grid with about so many unknowns. */
  Trial trial(BoxCovariance exact, int unknowns, Sampling sampling) {
    double boundaryLayer = degree == 1 ? 1 : 0.4;
    int cells =
        (int) Math.round(Math.pow((double) unknowns / nodesPerBox, 1.0 / dim) - boundaryLayer);
    Mesh mesh = MeshSource.open((dim == 2 ? "square:" : "cube:") + cells);
    long start = processorTime();
    MarkovField field =
        Parallel.withThreads(
            1,
            () ->
                Notices.redirect(
                    coarseOnPurpose -> {}, () -> sampled(exact.model(), mesh, sampling)));
    double seconds = 1e-9 * Math.max(1, processorTime() - start);
    return new Trial(cells, field.space().dim(), exact.errorsOf(field), seconds);
  }

  private MarkovField sampled(Markov model, Mesh mesh, Sampling sampling) {
    MarkovField field = model.on(FunctionSpace.of(mesh, family, degree));
    for (long first = 0; first < sampling.samples(); first += Noise.BLOCK) {
      field.draw(
          new Noise(
              sampling.seed(), first, (int) Math.min(Noise.BLOCK, sampling.samples() - first)));
    }
    return field;
  }

  private static long processorTime() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return threads.isCurrentThreadCpuTimeSupported()
        ? threads.getCurrentThreadCpuTime()
        : System.nanoTime();
  }
}
