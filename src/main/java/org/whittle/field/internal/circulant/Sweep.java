package org.whittle.field.internal.circulant;

import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Parallel;
import org.whittle.field.internal.noise.NoiseKernels;
import org.whittle.field.internal.noise.NormalStreams;

/**
 * Transforms over the whole periodic grid, of which only the lattice's part is kept. For each
 * frequency along x in turn, the other axes are done likewise and cut down to the lattice; then the
 * lines along x are transformed. So the periodic grid is never stored, and no line is transformed
 * that is not needed.
 */
final class Sweep {
  /** Where a sweep's points come from and go to, {@link Fourier#WIDTH} numbers each. */
  interface Points {
    /** Into a line that holds zeros. */
    void read(int point, double[] line, int at);

    void write(int point, double[] line, int at);
  }

  /** Works on the items from one to before another. */
  @FunctionalInterface
  interface Part {
    void run(int from, int to);
  }

  /** One frequency of all the lines along an axis. */
  private static final class Slice implements Points {
    private final double[][] lines;
    private final int place;

    Slice(double[][] lines, int position) {
      this.lines = lines;
      this.place = Fourier.WIDTH * position;
    }

    @Override
    public void read(int point, double[] line, int at) {
      System.arraycopy(lines[point], place, line, at, Fourier.WIDTH);
    }

    @Override
    public void write(int point, double[] line, int at) {
      System.arraycopy(line, at, lines[point], place, Fourier.WIDTH);
    }
  }

  /** Sets the keys of the streams apart from those of the white noise and of named streams. */
  private static final long STREAMS = 0xc19c_0000_0000_0000L;

  private final int[] counts;
  private final Torus amplitudes;
  private final FourierKernels kernels;
  private final NoiseKernels noiseKernels;
  private final Fourier[] fourier;

  /** By axis, for each position in a line: where its frequency lies among the amplitudes. */
  private final int[][] offsets;

  /** Lines along x that no sweep is using. */
  private final Queue<double[][]> spare = new ConcurrentLinkedQueue<>();

  Sweep(int[] counts, Torus amplitudes) {
    this.counts = counts;
    this.amplitudes = amplitudes;
    kernels = Padding.kernels(amplitudes.points());
    noiseKernels = kernels == FourierKernels.PLAIN ? NoiseKernels.PLAIN : NoiseKernels.fastest();
    fourier = new Fourier[counts.length];
    offsets = new int[counts.length][];
    for (int axis = 0; axis < counts.length; axis++) {
      fourier[axis] = new Fourier(amplitudes.period[axis], kernels);
      offsets[axis] = new int[amplitudes.period[axis]];
      for (int k = 0; k < offsets[axis].length; k++) {
        offsets[axis][fourier[axis].position(k)] = amplitudes.offset(axis, k);
      }
    }
  }

  /** Shares items between the threads, if they hold enough points to be worth it. */
  static void inParts(int items, double points, Part part) {
    int parts = points < 20_000 ? 1 : Math.min(items, Parallel.threads());
    Parallel.forEach(
        parts, k -> part.run((int) ((long) items * k / parts), (int) (items * (k + 1L) / parts)));
  }

  /** What a sweep holds. */
  double bytes() {
    return 8.0 * Fourier.WIDTH * lineCount(0) * offsets[0].length;
  }

  /** Writes 16 independent samples: the real and imaginary parts of transformed complex noise. */
  void draw(long seed, long first, Points target) {
    run(target, p -> new NormalStreams(seed, first, STREAMS + p, Fourier.WIDTH));
  }

  /** Replaces the points by the covariance matrix times them. */
  void multiply(Points points) {
    run(points, p -> null);
  }

  /** Each frequency along x has its own noise, or all have none. */
  private void run(Points points, IntFunction<@Nullable NormalStreams> noise) {
    double[][] found = spare.poll();
    double[][] lines = found != null ? found : newLines(0);
    double size = amplitudes.points();
    NormalStreams first = noise.apply(0);
    if (first == null) {
      inParts(lines.length, size, (from, to) -> analyse(0, points, lines, from, to));
    }
    if (counts.length == 1) {
      weigh(lines[0], 0, first);
    } else {
      inParts(
          offsets[0].length,
          size,
          (from, to) -> {
            double[][][] inner =
                IntStream.range(1, counts.length)
                    .mapToObj(this::newLines)
                    .toArray(double[][][]::new);
            for (int p = from; p < to; p++) {
              sweep(1, offsets[0][p], new Slice(lines, p), inner, noise.apply(p));
            }
          });
    }
    inParts(lines.length, size, (from, to) -> synthesise(0, points, lines, from, to));
    spare.add(lines);
  }

  private void sweep(
      int axis, int base, Points points, double[][][] inner, @Nullable NormalStreams noise) {
    double[][] lines = inner[axis - 1];
    if (noise == null) {
      analyse(axis, points, lines, 0, lines.length);
    }
    if (axis == counts.length - 1) {
      weigh(lines[0], base, noise);
    } else {
      for (int p = 0; p < offsets[axis].length; p++) {
        sweep(axis + 1, base + offsets[axis][p], new Slice(lines, p), inner, noise);
      }
    }
    synthesise(axis, points, lines, 0, lines.length);
  }

  /** Multiplies a line along the last axis by the eigenvalues, or new noise by their roots. */
  private void weigh(double[] line, int base, @Nullable NormalStreams noise) {
    int[] along = offsets[counts.length - 1];
    if (noise == null) {
      kernels.scale(line, amplitudes.values, base, along);
    } else {
      for (int p = 0; p < along.length; p += NormalStreams.ROWS) {
        noise.next(noiseKernels, line, Fourier.WIDTH * p);
      }
    }
    kernels.scale(line, amplitudes.values, base, along);
  }

  /** The opposite transform, as that of the mirrored points, in the order that synthesis takes. */
  private void analyse(int axis, Points points, double[][] lines, int from, int to) {
    Fourier along = fourier[axis];
    int period = offsets[axis].length;
    double[] work = along.newLine();
    for (int l = from; l < to; l++) {
      Arrays.fill(work, 0);
      for (int x = 0; x < counts[axis]; x++) {
        points.read(
            x + counts[axis] * l, work, Fourier.WIDTH * along.position(x == 0 ? 0 : period - x));
      }
      along.transform(work);
      for (int k = 0; k < period; k++) {
        System.arraycopy(
            work, Fourier.WIDTH * k, lines[l], Fourier.WIDTH * along.position(k), Fourier.WIDTH);
      }
    }
  }

  private void synthesise(int axis, Points points, double[][] lines, int from, int to) {
    for (int l = from; l < to; l++) {
      fourier[axis].transform(lines[l]);
      for (int x = 0; x < counts[axis]; x++) {
        points.write(x + counts[axis] * l, lines[l], Fourier.WIDTH * x);
      }
    }
  }

  /** One for each of the lattice's points along the later axes. */
  private double[][] newLines(int axis) {
    return IntStream.range(0, lineCount(axis))
        .mapToObj(l -> fourier[axis].newLine())
        .toArray(double[][]::new);
  }

  private int lineCount(int axis) {
    return Arrays.stream(counts, axis + 1, counts.length).reduce(1, (a, b) -> a * b);
  }
}
