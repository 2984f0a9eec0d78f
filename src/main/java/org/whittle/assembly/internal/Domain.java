package org.whittle.assembly.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.element.QuadratureRule;
import org.whittle.form.Form;
import org.whittle.form.Measure;
import org.whittle.mesh.Facets;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;
import org.whittle.mesh.Region;

/**
 * The cells or facets of an integral that share their points on the reference cell. Interior facets
 * have two sides, and all else has one.
 *
 * @param facets on each side, the local facet, or -1
 * @param rules on each side, the same points in the cell's coordinates
 * @param cells on each side, the cells; none are listed where the integral covers all
 */
record Domain(List<Integer> facets, List<QuadratureRule> rules, List<int[]> cells) {
  /**
   * Facets that lie alike in their cells: the local facets, and then each side's vertices in the
   * order of the first side's.
   */
  private record Placement(List<Integer> facets, List<List<Integer>> vertices) {}

  static List<Domain> of(Form form, Form.Integral integral) {
    Mesh mesh = form.mesh();
    Measure measure = integral.measure();
    Region region = measure.region();
    QuadratureRule rule = form.rule(integral);
    if (measure.kind() == Measure.Kind.POINT) {
      PointLocator.Location place = mesh.locator().locate(measure.point());
      return List.of(inCells(QuadratureRule.at(place.barycentric()), new int[] {place.cell()}));
    } else if (measure.kind() == Measure.Kind.CELLS) {
      return List.of(inCells(rule, region.equals(Region.all()) ? null : region.cells(mesh)));
    }
    Supplier<Map<Placement, List<int[]>>> groups =
        () ->
            measure.isBoundary()
                ? group(mesh, region.boundaryFacets(mesh), 1)
                : group(mesh, region.interiorFacets(mesh), 2);
    return (region.equals(Region.all())
            ? mesh.memo().get(List.of(Domain.class, measure.kind()), groups)
            : groups.get())
        .entrySet().stream()
            .map(
                group ->
                    new Domain(
                        group.getKey().facets,
                        group.getKey().vertices.stream()
                            .map(
                                local ->
                                    rule.onEntity(
                                        mesh.cellType(), local.stream().mapToInt(v -> v).toArray()))
                            .toList(),
                        group.getValue()))
            .toList();
  }

  static Domain inCells(QuadratureRule rule, int @Nullable [] cells) {
    return new Domain(List.of(-1), List.of(rule), cells == null ? List.of() : List.of(cells));
  }

  private static Map<Placement, List<int[]>> group(Mesh mesh, Facets facets, int sides) {
    int[][] corners = mesh.cellType().entities(mesh.tdim() - 1);
    Map<Placement, List<IntStream.Builder>> groups = new LinkedHashMap<>();
    for (int f = 0; f < facets.count(); f += sides) {
      Placement placement = new Placement(new ArrayList<>(), new ArrayList<>());
      for (int side = 0; side < sides; side++) {
        placement.facets.add(facets.local(f + side));
        List<Integer> local = new ArrayList<>();
        for (int corner : corners[facets.local(f)]) {
          local.add(localIndex(mesh, facets.cell(f + side), mesh.vertex(facets.cell(f), corner)));
        }
        placement.vertices.add(local);
      }
      List<IntStream.Builder> cells =
          groups.computeIfAbsent(
              placement, key -> Stream.generate(IntStream::builder).limit(sides).toList());
      for (int side = 0; side < sides; side++) {
        cells.get(side).add(facets.cell(f + side));
      }
    }
    Map<Placement, List<int[]>> built = new LinkedHashMap<>();
    groups.forEach(
        (placement, cells) ->
            built.put(placement, cells.stream().map(side -> side.build().toArray()).toList()));
    return built;
  }

  private static int localIndex(Mesh mesh, int cell, int vertex) {
    int local = 0;
    while (mesh.vertex(cell, local) != vertex) {
      local++;
    }
    return local;
  }

  int sides() {
    return facets.size();
  }

  List<double[]> points(int side) {
    return IntStream.range(0, rules.get(side).size()).mapToObj(rules.get(side)::point).toList();
  }
}
