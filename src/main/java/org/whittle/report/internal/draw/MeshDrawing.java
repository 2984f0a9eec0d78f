package org.whittle.report.internal.draw;

import java.awt.Color;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import org.whittle.element.CellType;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;

/** A mesh's cells, with each tag in its own colour: as an area, a thick line or a dot. */
public final class MeshDrawing {
  private static final int UNTAGGED = 0xeef1f4;
  private static final List<String> KINDS = List.of("vertices", "edges", "faces");

  private MeshDrawing() {}

  public static MeshPainter draw(String title, Mesh mesh, View view) {
    Raster raster = Scene.rasterise(mesh, view);
    int[] ofCell = new int[mesh.numCells()];
    Arrays.fill(ofCell, UNTAGGED);
    boolean faces = mesh.tdim() == 3 && mesh.tags().stream().anyMatch(tag -> tag.dim() == 2);
    int[] ofFace = new int[faces ? mesh.entities(2).count() : 0];
    // Where tags overlap, the smaller one is seen.
    List<Tag> tags =
        mesh.tags().stream()
            .sorted(Comparator.comparingInt(Tag::dim).thenComparingInt(Tag::count).reversed())
            .toList();
    List<Frame.Key> keys = new ArrayList<>();
    for (Tag tag : mesh.tags()) {
      String kind = tag.dim() == mesh.tdim() ? "cells" : KINDS.get(tag.dim());
      keys.add(new Frame.Key(kind + " " + tag, pen(mesh, tag)));
    }
    for (Tag tag : tags) {
      Pen pen = pen(mesh, tag);
      if (pen.line() == Pen.Line.AREA) {
        int[] colours = tag.dim() == mesh.tdim() ? ofCell : ofFace;
        Arrays.stream(tag.entities()).forEach(entity -> colours[entity] = pen.colour().getRGB());
      }
    }
    MeshPainter stage = new MeshPainter(title, view, raster, null, keys);
    Entities facets = mesh.entities(faces ? 2 : mesh.tdim());
    stage.paint(
        pixel -> {
          int cell = raster.cell[pixel];
          double[] lambda = raster.barycentric(pixel);
          for (int i = 0; faces && i < mesh.cellType().numFacets(); i++) {
            if (mesh.cellType().facetCoordinate(i, lambda) < 1e-7
                && ofFace[facets.ofCell(cell, i)] != 0) {
              return ofFace[facets.ofCell(cell, i)];
            }
          }
          return ofCell[cell];
        },
        true);
    tags.stream()
        .filter(tag -> tag.dim() < Math.min(2, mesh.tdim()))
        .forEach(tag -> mark(stage, mesh, tag, 1 << Scene.halvings(mesh, view)));
    return stage;
  }

  private static void mark(MeshPainter stage, Mesh mesh, Tag tag, int pieces) {
    Entities entities = mesh.entities(tag.dim());
    Color colour = pen(mesh, tag).colour();
    if (tag.dim() == 1 && mesh.mapDegree() > 1) {
      markCurved(stage, mesh, tag, pieces);
      return;
    }
    for (int entity : tag.entities()) {
      double[] first = mesh.point(entities.vertex(entity, 0));
      if (tag.dim() == 0) {
        stage.dot(first, colour, 4.5);
      } else {
        stage.segment(first, mesh.point(entities.vertex(entity, 1)), colour);
      }
    }
  }

  private static void markCurved(MeshPainter stage, Mesh mesh, Tag tag, int pieces) {
    BitSet left = new BitSet();
    Arrays.stream(tag.entities()).forEach(left::set);
    Entities edges = mesh.entities(1);
    int[][] local = mesh.cellType().entities(1);
    for (int k = 0; k < mesh.numCells() * local.length; k++) {
      int cell = k / local.length;
      int[] edge = local[k % local.length];
      if (left.get(edges.ofCell(cell, k % local.length))) {
        left.clear(edges.ofCell(cell, k % local.length));
        DoubleFunction<double[]> at =
            step ->
                mesh.point(cell, mesh.cellType().fromEntity(edge, CellType.point(step / pieces)));
        for (int step = 0; step < pieces; step++) {
          stage.segment(at.apply(step), at.apply(step + 1), pen(mesh, tag).colour());
        }
      }
    }
  }

  private static Pen pen(Mesh mesh, Tag tag) {
    Color colour = Palette.distinct(mesh.tags().indexOf(tag));
    if (tag.dim() == mesh.tdim() || tag.dim() == 2) {
      double strength = tag.dim() == mesh.tdim() ? 0.35 : 0.75;
      return new Pen(new Color(Palette.mix(0xffffff, colour.getRGB(), strength)), Pen.Line.AREA);
    }
    return tag.dim() == 1 ? new Pen(colour, Pen.Line.SOLID) : new Pen(colour, Pen.Line.NONE, 0);
  }
}
