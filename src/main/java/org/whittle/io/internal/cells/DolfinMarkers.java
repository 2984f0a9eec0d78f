package org.whittle.io.internal.cells;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.io.internal.bytes.Doubles;
import org.whittle.io.internal.bytes.Ints;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Mesh;

/**
 * A DOLFIN mesh function, which gives a value for each entity by its number, or a value collection,
 * which gives values by cell and local index. Local indices are UFC's, which are also Whittle's.
 */
public final class DolfinMarkers {
  public final int dim;
  private final String file;
  private final Ints indices = new Ints();

  /** -1 where the index is the entity's own number. */
  private final Ints locals = new Ints();

  private final Ints lines = new Ints();
  private final Doubles given = new Doubles();

  public DolfinMarkers(String file, int dim) {
    this.file = file;
    this.dim = dim;
  }

  /** Values too large for a tag, which mean "unmarked", become NaN. */
  public void add(int index, int local, double value, int line) {
    indices.add(index);
    locals.add(local);
    lines.add(line);
    given.add(Math.abs(value) <= Integer.MAX_VALUE ? value + 0.0 : Double.NaN);
  }

  public int size() {
    return indices.size();
  }

  /** The value on each of {@code mesh.entities(dim)}, or NaN. */
  public double[] values(Mesh mesh) {
    if (dim > mesh.tdim()) {
      throw InvalidInputException.of(
          "%s marks entities of dimension %s, which %s lacks. Check that the files belong together.",
          file, dim, mesh);
    }
    Entities entities = mesh.entities(dim);
    int perCell = Entities.localVertices(mesh.tdim(), dim).length;
    boolean byNumber = size() > 0 && locals.get(0) < 0;
    if (byNumber && size() != entities.count()) {
      throw InvalidInputException.of(
          "%s has %s values, but %s has %s entities of dimension %s. Check that the files belong together.",
          file, size(), mesh, entities.count(), dim);
    }
    double[] values = new double[entities.count()];
    Arrays.fill(values, Double.NaN);
    for (int k = 0; k < size(); k++) {
      int index = indices.get(k);
      int local = locals.get(k);
      if (index >= (byNumber ? values.length : mesh.numCells())
          || local >= perCell
          || byNumber != (local < 0)) {
        throw InvalidInputException.of(
            "%s, line %s: this entity is not in %s. Check that the files belong together.",
            file, lines.get(k), mesh);
      }
      values[
              byNumber
                  ? index
                  : dim == 0 ? mesh.vertex(index, local) : entities.ofCell(index, local)] =
          given.get(k);
    }
    return byNumber && dim > 0 && dim < mesh.tdim()
        ? inLikelierNumbering(mesh, values, perCell)
        : values;
  }

  /**
   * Later DOLFINs number edges and faces in sorted order, as Whittle does; early ones in the order
   * that cells first use them. The file does not say which. The wrong one scatters a marked region,
   * so the early one is taken only if it makes the regions clearly more compact.
   */
  private double[] inLikelierNumbering(Mesh mesh, double[] sorted, int perCell) {
    Entities entities = mesh.entities(dim);
    int[] order =
        IntStream.range(0, mesh.numCells() * perCell)
            .map(k -> entities.ofCell(k / perCell, k % perCell))
            .distinct()
            .toArray();
    double[] early = new double[sorted.length];
    for (int number = 0; number < order.length; number++) {
      early[order[number]] = sorted[number];
    }
    Double background =
        Collections.max(
                Arrays.stream(sorted)
                    .boxed()
                    .collect(Collectors.groupingBy(v -> v, TreeMap::new, Collectors.counting()))
                    .entrySet(),
                Map.Entry.comparingByValue())
            .getKey();
    if (spread(entities, early, background) + 2 >= 0.8 * spread(entities, sorted, background)) {
      return sorted;
    }
    Notices.say(
        file
            + " is read with the entity numbering of early DOLFIN versions, in which its marked regions hang together.");
    return early;
  }

  /** The number of vertices that each value but the background touches, summed. */
  private double spread(Entities entities, double[] values, double background) {
    Set<List<Number>> touched = new HashSet<>();
    for (int e = 0; e < values.length; e++) {
      for (int i = 0; i <= dim && Double.compare(values[e], background) != 0; i++) {
        touched.add(List.of(values[e], entities.vertex(e, i)));
      }
    }
    return touched.size();
  }
}
