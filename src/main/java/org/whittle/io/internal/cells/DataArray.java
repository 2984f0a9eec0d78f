package org.whittle.io.internal.cells;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.io.internal.bytes.InputFiles;
import org.whittle.io.internal.bytes.XmlElement;

/**
 * Values on a file's points or cells, {@code components} for each, read on demand. A file with
 * several pieces gives them in several parts.
 */
public final class DataArray {
  public final String name;
  public final boolean onCells;
  public final int components;
  final boolean integer;

  /** The element that declares the array, if Whittle wrote it; it names the function's space. */
  public final @Nullable XmlElement declaration;

  /** Set if the array has each cell's values on the lattice of this space's degree. */
  public @Nullable Space space;

  public record Space(String family, int degree) {}

  private final List<Part> parts = new ArrayList<>();

  private record Part(int first, IOSupplier<double[]> values) {}

  public DataArray(
      String name,
      boolean onCells,
      int components,
      boolean integer,
      @Nullable XmlElement declaration) {
    this.name = name;
    this.onCells = onCells;
    this.components = components;
    this.integer = integer;
    this.declaration =
        declaration != null && !declaration.get(OwnFormat.FAMILY).isEmpty() ? declaration : null;
  }

  /** Adds the values of the points or cells from {@code first} on. */
  public void addPart(int first, IOSupplier<double[]> values) {
    parts.add(new Part(first, values));
  }

  /** The values for all points or cells, with NaN where no part has any. */
  public double[] values(RawMesh raw) throws IOException {
    double length = (double) components * (onCells ? raw.sourceCount() : raw.pointCount());
    String what = raw.file + ": the array " + InputFiles.quote(name);
    InputFiles.requireRoom(length, what);
    double[] all = new double[(int) length];
    Arrays.fill(all, Double.NaN);
    for (Part part : parts) {
      double[] values = part.values.get();
      if ((double) part.first * components + values.length > length) {
        throw new InvalidInputException(
            what + " has more values than there are " + (onCells ? "cells." : "points."));
      }
      System.arraycopy(values, 0, all, part.first * components, values.length);
    }
    return all;
  }
}
