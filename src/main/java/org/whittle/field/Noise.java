package org.whittle.field;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.field.internal.noise.Blocks;
import org.whittle.field.internal.noise.CellNoise;
import org.whittle.field.internal.noise.NoiseKernels;
import org.whittle.field.internal.noise.NormalStreams;
import org.whittle.field.internal.qmc.QuasiNoise;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * The randomness of a run of consecutive samples, in blocks of {@link #BLOCK} columns. Fields drawn
 * from one such object are coupled: the first mesh that it is asked about carries the {@link
 * WhiteNoise}, and that mesh's ancestors see the same realisations. So draw the finest field first.
 * For one thread.
 */
public final class Noise {
  /** The number of samples in a block. */
  public static final int BLOCK = 32;

  private final long seed;
  private final long first;
  private final int count;
  private @Nullable Mesh finest;
  private @Nullable FunctionSpace lastSpace;
  private List<Block> lastLoad = List.of();
  private @Nullable QuasiNoise quasi;
  private final List<Object> carriers = new ArrayList<>();

  public Noise(long seed, long first, int count) {
    Numbers.requireNonNegative("The first sample's index", (double) first);
    Numbers.requirePositive("The number of samples", count);
    this.seed = seed;
    this.first = first;
    this.count = count;
  }

  public long seed() {
    return seed;
  }

  public long first() {
    return first;
  }

  public int count() {
    return count;
  }

  /**
   * The integrals of white noise against a scalar space's basis. The blocks must not be changed.
   */
  public List<Block> load(FunctionSpace space) {
    if (!space.shape().isEmpty()) {
      throw new InvalidInputException("Random fields are scalar, but the space is " + space + ".");
    }
    Mesh carrier = finest == null ? space.mesh() : finest;
    finest = carrier;
    if (carrier.levelsBelow(space.mesh()) < 0) {
      throw InvalidInputException.of(
          "The noise lives on %s, which is no refinement of %s. Draw the finest field first.",
          carrier, space.mesh());
    }
    FunctionSpace envelope = space.envelope();
    FunctionSpace source = lastSpace;
    if (source == null
        || !source.element().equals(envelope.element())
        || !source.periodicAxes().equals(envelope.periodicAxes())
        || source.mesh().levelsBelow(space.mesh()) < 0) {
      source = envelope.on(carrier);
      CellNoise cells = CellNoise.load(source);
      lastLoad = blocks((from, columns) -> cells.draw(seed, from, columns));
      if (quasi != null) {
        quasi.steer(source, lastLoad);
      }
    }
    lastLoad = restrict(lastLoad, source, envelope);
    lastSpace = envelope;
    return restrict(lastLoad, envelope, space);
  }

  /**
   * Gets the generator compiled, if the space is large enough to use its vector form.
   *
   * @hidden
   */
  public static void warmUp(FunctionSpace space) {
    CellNoise.warmUp((long) space.mesh().numCells() * space.element().size() * BLOCK);
  }

  /** Refuses a second mesh for a field whose noise cannot be shared between meshes. */
  void requireUncoupled(Mesh mesh) {
    if (finest != null && finest != mesh) {
      throw new InvalidInputException(
          "Lumped noise belongs to one mesh's nodes, so it cannot be coupled across levels. Use the consistent mass: leave out --lumped.");
    }
    finest = mesh;
  }

  /**
   * Standard normal numbers that are independent of the white noise and of every other stream's.
   */
  public List<Block> normals(String stream, int rows) {
    long key =
        stream.chars().asLongStream().reduce(0, (hash, letter) -> NormalStreams.mix(hash + letter))
            | Long.MIN_VALUE;
    NoiseKernels kernels = rows < 10_000 ? NoiseKernels.PLAIN : NoiseKernels.fastest();
    List<Block> blocks =
        blocks(
            (from, columns) -> {
              Block block = new Block(rows, columns);
              NormalStreams streams = new NormalStreams(seed, from, key, block.stride());
              double[] normals = new double[NormalStreams.ROWS * block.stride()];
              for (int at = 0; at < block.data().length; at += normals.length) {
                streams.next(kernels, normals, 0);
                System.arraycopy(
                    normals,
                    0,
                    block.data(),
                    at,
                    Math.min(normals.length, block.data().length - at));
              }
              return Blocks.withCleanPadding(block);
            });
    if (quasi != null) {
      quasi.steer(stream, blocks);
    }
    return blocks;
  }

  /**
   * The first of the like objects that have been offered, through which the later ones are coupled.
   *
   * @hidden
   */
  public <T> T carrier(Class<T> type, T offered, Predicate<T> isLike) {
    Optional<T> earlier =
        carriers.stream().filter(type::isInstance).map(type::cast).filter(isLike).findFirst();
    if (earlier.isEmpty()) {
      carriers.add(offered);
    }
    return earlier.orElse(offered);
  }

  /** Makes all that is drawn from now on quasi-random, for a field on this mesh. */
  void followSobolPoints(Mesh focus) {
    if (quasi == null) {
      quasi = new QuasiNoise(seed, first, focus);
    }
  }

  /** A load on a smaller space: the transposed prolongation of the load on the larger. */
  private static List<Block> restrict(List<Block> load, FunctionSpace from, FunctionSpace to) {
    if (from == to) {
      return load;
    }
    SparseMatrix restriction = from.restrictionTo(to);
    return Parallel.map(load.size(), b -> restriction.times(load.get(b)));
  }

  private List<Block> blocks(BiFunction<Long, Integer, Block> block) {
    return Parallel.map(
        (count - 1) / BLOCK + 1,
        b -> block.apply(first + (long) b * BLOCK, Math.min(BLOCK, count - b * BLOCK)));
  }
}
