package org.whittle.field.internal.circulant;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.whittle.core.Budget;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memo;
import org.whittle.core.Notices;
import org.whittle.field.Circulant;
import org.whittle.field.GaussianField;
import org.whittle.field.Noise;
import org.whittle.field.Variances;
import org.whittle.form.FeFunction;
import org.whittle.linalg.Block;
import org.whittle.linalg.SparseMatrix;
import org.whittle.space.FunctionSpace;

/** The field mean + D Z, where Z is stationary on a lattice and D scales each node. */
public final class CirculantField implements GaussianField {
  private final FunctionSpace space;
  private final Lags lags;
  private final Padding padding;
  private final Sweep sweep;
  private final double[] scales;
  private final double[] mean;
  private final Memo memo = new Memo();

  public CirculantField(
      FunctionSpace space, Lags lags, double tolerance, double[] scales, double[] mean) {
    this.space = space;
    this.lags = lags;
    this.scales = scales;
    this.mean = mean;
    padding = Padding.find(lags, tolerance);
    int[] counts = lags.lattice.counts;
    sweep = new Sweep(counts, padding.amplitudes());
    double points = padding.amplitudes().points();
    if (points > Math.max(1e6, 16 * Math.pow(3, counts.length) * space.dim())) {
      Notices.say(
          "The periodic grid has %s points for each node, which makes circulant embedding slow. The default method may be faster.",
          Math.round(points / space.dim()));
    }
    if (IntStream.range(0, counts.length)
        .anyMatch(axis -> counts[axis] > 1 && lags.correlation(axis, 1) < 0.13)) {
      Notices.say(
          "The field is exact at the nodes, but neighbouring ones are nearly independent, so the mesh does not resolve it. Refine the mesh if more than the nodal values matter.");
    }
  }

  @Override
  public FunctionSpace space() {
    return space;
  }

  /** A field that follows a finer one of the same covariance takes that one's values. */
  @Override
  public List<Block> draw(Noise noise) {
    CirculantField carrier =
        noise.carrier(CirculantField.class, this, other -> lags.hasLawOf(other.lags));
    Lattice lattice = carrier.lags.lattice;
    Lattice.Places places =
        lattice == lags.lattice ? lattice.own : memo.recent(lattice, () -> lattice.places(space));
    List<Block> blocks = new ArrayList<>();
    for (int done = 0; done < noise.count(); done += Noise.BLOCK) {
      Block block = new Block(space.dim(), Math.min(Noise.BLOCK, noise.count() - done));
      long first = noise.first() + done;
      for (int column = (int) -(first % Fourier.WIDTH);
          column < block.columns();
          column += Fourier.WIDTH) {
        carrier.sweep.draw(
            noise.seed(),
            first + column,
            new Nodes(places, block, block, column, Fourier.WIDTH, mean));
      }
      blocks.add(block);
    }
    return blocks;
  }

  @Override
  public FeFunction mean() {
    return FeFunction.of(space, mean);
  }

  /** It leaves the imaginary parts idle: their rounding would reach the real parts' columns. */
  @Override
  public Block covarianceTimes(Block columns) {
    if (columns.rows() != space.dim()) {
      throw InvalidInputException.of(
          "A block of %s rows does not fit a field of %s unknowns.", columns.rows(), space.dim());
    }
    Block result = new Block(columns.rows(), columns.columns());
    double[] none = new double[space.dim()];
    for (int column = 0; column < columns.columns(); column += FourierKernels.IM) {
      sweep.multiply(new Nodes(lags.lattice.own, columns, result, column, FourierKernels.IM, none));
    }
    return result;
  }

  @Override
  public Variances variancesOf(SparseMatrix weights) {
    Torus covariance = memo.get("covariance", this::covariance);
    int[] counts = lags.lattice.counts;
    int[] pointOf = lags.lattice.own.pointOf();
    int[] start = weights.pattern().rowStart();
    int[] dof = weights.pattern().columnIndices();
    double[] b = weights.values();
    double[] variances = new double[weights.rows()];
    int[] lag = new int[counts.length];
    for (int i = 0; i < variances.length; i++) {
      for (int k = start[i]; k < start[i + 1]; k++) {
        for (int l = start[i]; l < start[i + 1]; l++) {
          for (int axis = 0, p = pointOf[dof[k]], q = pointOf[dof[l]]; axis < lag.length; axis++) {
            lag[axis] = p % counts[axis] - q % counts[axis];
            p /= counts[axis];
            q /= counts[axis];
          }
          variances[i] += b[k] * scales[dof[k]] * b[l] * scales[dof[l]] * covariance.at(lag);
        }
      }
      variances[i] = Math.max(0, variances[i]);
    }
    return new Variances(variances, 0, Variances.Method.SOLVES);
  }

  /** Where a sweep for each thread would not fit, the threads share one. */
  @Override
  public int batchSize() {
    int threads = Runtime.getRuntime().availableProcessors();
    return Noise.BLOCK * (Budget.WORK.count(sweep.bytes()) < threads ? 2 : 1);
  }

  @Override
  public Optional<Circulant.Embedding> embedding() {
    return Optional.of(
        new Circulant.Embedding(
            Arrays.stream(padding.amplitudes().period).boxed().toList(), padding.dropped()));
  }

  /** That of the samples, without the negative eigenvalues. */
  private Torus covariance() {
    Torus roots = padding.amplitudes();
    Torus spectrum = new Torus(roots.period, roots.even);
    Arrays.setAll(spectrum.values, k -> roots.values[k] * roots.values[k]);
    return spectrum.transformed(Padding.kernels(spectrum.points()));
  }

  /** Joins a sweep's first lanes to the columns of blocks, from a column that may be negative. */
  private final class Nodes implements Sweep.Points {
    private final int[] first;
    private final int[] next;
    private final double[] source;
    private final double[] target;
    private final double[] shifts;
    private final int stride;
    private final int column;
    private final int from;
    private final int to;

    Nodes(
        Lattice.Places places, Block source, Block target, int column, int lanes, double[] shifts) {
      first = places.first();
      next = places.next();
      this.source = source.data();
      this.target = target.data();
      this.shifts = shifts;
      stride = target.stride();
      this.column = column;
      from = Math.max(0, -column);
      to = Math.min(lanes, target.columns() - column);
    }

    @Override
    public void read(int point, double[] line, int at) {
      for (int dof = first[point]; dof >= 0; dof = next[dof]) {
        for (int lane = from; lane < to; lane++) {
          line[at + lane] += scales[dof] * source[dof * stride + column + lane];
        }
      }
    }

    @Override
    public void write(int point, double[] line, int at) {
      for (int dof = first[point]; dof >= 0; dof = next[dof]) {
        int row = dof * stride + column;
        double scale = scales[dof];
        double shift = shifts[dof];
        if (scale == 1 && shift == 0) {
          System.arraycopy(line, at + from, target, row + from, to - from);
        } else {
          for (int lane = from; lane < to; lane++) {
            target[row + lane] = scale * line[at + lane] + shift;
          }
        }
      }
    }
  }
}
