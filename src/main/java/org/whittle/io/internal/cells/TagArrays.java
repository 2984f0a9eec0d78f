package org.whittle.io.internal.cells;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.whittle.core.Notices;
import org.whittle.io.internal.bytes.InputFiles;

/** Chooses the array of whole numbers on cells that a VTK or XDMF file means as tags. */
public final class TagArrays {
  /** An array with more values than this numbers the cells rather than grouping them. */
  private static final int MAX_VALUES = 10_000;

  private static final String USUAL =
      "(?i).*(physical|material|tag|marker|region|domain|zone|label|entityid|attribute|:ref|name_to_read).*";
  private static final String BOOKKEEPING =
      "(?i)(vtk|bulk_|gmsh:(geom|dim)|global|pedigree|partition|proc|rank|ghost|avtGhost).*";

  private TagArrays() {}

  public static void apply(RawMesh raw) throws IOException {
    List<DataArray> candidates =
        raw.arrays().stream()
            .filter(
                a ->
                    a.onCells
                        && a.components == 1
                        && (a.integer || a.name.equals("gmsh:physical"))
                        && !a.name.matches(BOOKKEEPING))
            .sorted(Comparator.comparing(a -> !a.name.matches(USUAL)))
            .toList();
    if (candidates.isEmpty()) {
      return;
    }
    DataArray chosen = candidates.get(0);
    String array = "the cell array " + InputFiles.quote(chosen.name);
    double[] values = chosen.values(raw);
    if (Arrays.stream(values).distinct().limit(MAX_VALUES + 1L).count() > MAX_VALUES) {
      Notices.say(
          "%s: %s gives no tags, as it has more than %s different values.",
          raw.file, array, MAX_VALUES);
      return;
    } else if (candidates.size() > 1) {
      Notices.say(
          "%s: tags come from %s, one of %s arrays of whole numbers.",
          raw.file, array, candidates.size());
    }
    boolean physical = chosen.name.equals("gmsh:physical");
    boolean signed = physical || raw.isFromGmsh;
    boolean ungrouped = raw.isFromGmsh && hasUngroupedCells(raw, values);
    for (int cell = 0; cell < raw.cellCount(); cell++) {
      double value = values[raw.source(cell)];
      if (isTagNumber(value) && !(value == 0 && physical)) {
        raw.tag(cell, (int) (signed && !(ungrouped && value == -1) ? Math.abs(value) : value));
      }
    }
    if (raw.tagged.containsKey(-1) && raw.tagged.containsKey(1) && ungrouped) {
      Notices.say(
          raw.file
              + ": Gmsh gives the tag -1 both to cells in no group and to reversed cells of group 1, so tag 1 may be incomplete. Save the mesh as .msh, or without -save_all.");
    } else if (chosen.name.equals("CellEntityIds")
        && raw.tagged.keySet().stream().anyMatch(k -> k < 0 && raw.tagged.containsKey(-k))) {
      Notices.say(
          raw.file
              + " has tags that differ only in sign, and stay apart. If Gmsh made the mesh, the negative ones are reversed cells of the same group: read its own file instead.");
    }
  }

  /**
   * Gmsh negates the group of a reversed cell. If told to save all cells, it also gives -1 to those
   * in no group; points, which cannot be reversed, show that.
   */
  private static boolean hasUngroupedCells(RawMesh raw, double[] values) {
    return IntStream.range(0, raw.cellCount())
        .anyMatch(cell -> raw.shape(cell) == Shape.POINT && values[raw.source(cell)] == -1);
  }

  /** Larger values are how programs say "unmarked". */
  public static boolean isTagNumber(double value) {
    return value == Math.rint(value) && Math.abs(value) <= Integer.MAX_VALUE;
  }
}
