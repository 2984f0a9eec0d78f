package org.whittle.field.internal.circulant;

import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    /** Copies consecutive points to the start of a line. */
    void read(int first, int count, double[] line);

    void write(int first, int count, double[] line);
  }

  /** Works on the items from one to before another. */
  @FunctionalInterface
  interface Part {
    void run(int from, int to);
  }

  /** One frequency along an axis, at all the lattice's points along the later axes. */
  private static final class Slab implements Points {
    final double[] data;

    Slab(int points) {
      data = new double[Math.multiplyExact(Fourier.WIDTH, points)];
    }

    @Override
    public void read(int first, int count, double[] line) {
      System.arraycopy(data, Fourier.WIDTH * first, line, 0, Fourier.WIDTH * count);
    }

    @Override
    public void write(int first, int count, double[] line) {
      System.arraycopy(line, 0, data, Fourier.WIDTH * first, Fourier.WIDTH * count);
    }
  }

  /** What one thread needs along one axis. */
  private final class Room {
    final int axis;
    final double[][] lines;
    final Slab[] slabs;

    Room(int axis, Slab[] slabs) {
      this.axis = axis;
      this.slabs = slabs;
      int tile = Math.max(2, Math.min(Math.min(8, lineCount(axis)), TILE / offsets[axis].length));
      lines = Stream.generate(fourier[axis]::newLine).limit(tile).toArray(double[][]::new);
    }
  }

  /** Lines are gathered from the slabs in tiles of up to this many points, which stay in cache. */
  private static final int TILE = 4096;

  /** Sets the keys of the streams apart from those of the white noise and of named streams. */
  private static final long STREAMS = 0xc19c_0000_0000_0000L;

  private final int[] counts;
  private final Torus amplitudes;
  private final FourierKernels kernels;
  private final NoiseKernels noiseKernels;
  private final Fourier[] fourier;

  /** By axis, for each position in a line: where its frequency lies among the amplitudes. */
  private final int[][] offsets;

  /** Slabs along x that no sweep is using. */
  private final Queue<Slab[]> spare = new ConcurrentLinkedQueue<>();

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
    NormalStreams first = noise.apply(0);
    if (counts.length == 1) {
      sweep(List.of(new Room(0, newSlabs(0))), 0, points, first);
      return;
    }
    Slab[] found = spare.poll();
    Slab[] slabs = found != null ? found : newSlabs(0);
    double size = amplitudes.points();
    if (first == null) {
      inParts(lineCount(0), size, (from, to) -> analyse(new Room(0, slabs), points, from, to));
    }
    inParts(
        slabs.length,
        size,
        (from, to) -> {
          List<Room> rooms =
              IntStream.range(1, counts.length)
                  .mapToObj(axis -> new Room(axis, newSlabs(axis)))
                  .toList();
          for (int p = from; p < to; p++) {
            sweep(rooms, offsets[0][p], slabs[p], noise.apply(p));
          }
        });
    inParts(lineCount(0), size, (from, to) -> synthesise(new Room(0, slabs), points, from, to));
    spare.add(slabs);
  }

  /** Along the rooms' axes, at the frequencies of the earlier axes that the base stands for. */
  private void sweep(List<Room> rooms, int base, Points points, @Nullable NormalStreams noise) {
    Room room = rooms.get(0);
    int axis = room.axis;
    if (rooms.size() > 1) {
      if (noise == null) {
        analyse(room, points, 0, lineCount(axis));
      }
      for (int p = 0; p < room.slabs.length; p++) {
        sweep(rooms.subList(1, rooms.size()), base + offsets[axis][p], room.slabs[p], noise);
      }
      synthesise(room, points, 0, lineCount(axis));
      return;
    }
    double[] line = room.lines[0];
    if (noise == null) {
      double[] spectrum = room.lines[1];
      analyse(axis, points, 0, line, spectrum);
      for (int k = 0; k < offsets[axis].length; k++) {
        copy(spectrum, k, line, fourier[axis].position(k));
      }
      kernels.scale(line, amplitudes.values, base, offsets[axis]);
    } else {
      for (int p = 0; p < offsets[axis].length; p += NormalStreams.ROWS) {
        noise.next(noiseKernels, line, Fourier.WIDTH * p);
      }
    }
    kernels.scale(line, amplitudes.values, base, offsets[axis]);
    fourier[axis].transform(line);
    points.write(0, counts[axis], line);
  }

  /** One line's opposite transform, as the transform of its mirrored points. */
  private void analyse(int axis, Points points, int line, double[] scratch, double[] spectrum) {
    points.read(counts[axis] * line, counts[axis], scratch);
    Arrays.fill(spectrum, 0);
    for (int x = 0; x < counts[axis]; x++) {
      copy(scratch, x, spectrum, fourier[axis].position(x == 0 ? 0 : offsets[axis].length - x));
    }
    fourier[axis].transform(spectrum);
  }

  /** Fills the slabs, in the order that synthesis takes. */
  private void analyse(Room room, Points points, int from, int to) {
    for (int l = from; l < to; l++) {
      analyse(room.axis, points, l, room.lines[0], room.lines[1]);
      for (int k = 0; k < room.slabs.length; k++) {
        copy(room.lines[1], k, room.slabs[fourier[room.axis].position(k)].data, l);
      }
    }
  }

  private void synthesise(Room room, Points points, int from, int to) {
    int count = counts[room.axis];
    for (int first = from; first < to; first += room.lines.length) {
      int tile = Math.min(room.lines.length, to - first);
      for (int p = 0; p < room.slabs.length; p++) {
        for (int l = 0; l < tile; l++) {
          copy(room.slabs[p].data, first + l, room.lines[l], p);
        }
      }
      for (int l = 0; l < tile; l++) {
        fourier[room.axis].transform(room.lines[l]);
        points.write(count * (first + l), count, room.lines[l]);
      }
    }
  }

  private static void copy(double[] source, int from, double[] target, int to) {
    System.arraycopy(source, Fourier.WIDTH * from, target, Fourier.WIDTH * to, Fourier.WIDTH);
  }

  /** One for each frequency; the last axis needs none. */
  private Slab[] newSlabs(int axis) {
    return Stream.generate(() -> new Slab(lineCount(axis)))
        .limit(axis == counts.length - 1 ? 0 : offsets[axis].length)
        .toArray(Slab[]::new);
  }

  /** The lines along an axis: one for each of the lattice's points along the later axes. */
  private int lineCount(int axis) {
    return Arrays.stream(counts, axis + 1, counts.length).reduce(1, (a, b) -> a * b);
  }
}
