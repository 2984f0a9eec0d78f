package org.whittle.study.internal.flow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.assembly.Assembly;
import org.whittle.form.FeFunction;
import org.whittle.form.Scalar;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.study.Diffusion;
import org.whittle.study.Quantity;
import org.whittle.study.Well;

/** The sum of all flows into the domain, which is zero but for rounding, and each of its terms. */
public record WaterBudget(Diffusion problem, Site site) implements SteadyQuantity {
  /** More wells than this are summed by their sign. */
  private static final int LISTED_WELLS = 20;

  private record Entry(String name, Function<DiffusionData, Inflow> flow) {}

  @Override
  public double of(FeFunction field, FeFunction solution) {
    return Arrays.stream(steady(field, solution)).sum();
  }

  @Override
  public String name() {
    return "water budget";
  }

  @Override
  public List<Detail> details() {
    List<String> names = names();
    return IntStream.range(0, names.size())
        .mapToObj(
            k ->
                new Detail(
                    Role.TERM,
                    Quantity.named(names.get(k), (field, head) -> steady(field, head)[k])))
        .toList();
  }

  public List<String> names() {
    return entries().stream().map(Entry::name).toList();
  }

  /** The terms, in the order of their {@link #names}. */
  public double[] terms(FeFunction field, FeFunction head, double[] storing) {
    DiffusionData data = problem.on(head.space());
    List<Inflow> flows =
        data.memo.get(
            WaterBudget.class,
            () -> entries().stream().map(entry -> entry.flow().apply(data)).toList());
    return flows.stream().mapToDouble(flow -> flow.of(field, head, storing)).toArray();
  }

  private double[] steady(FeFunction field, FeFunction head) {
    return problem
        .on(head.space())
        .ofSample(WaterBudget.class, head, () -> terms(field, head, Inflow.nothing()));
  }

  private List<Entry> entries() {
    List<Entry> entries = new ArrayList<>();
    if (site.hasDefaultHead()) {
      entries.add(
          new Entry(
              "head on the boundary", data -> HeadFlow.through(data.headSides, problem, data)));
    }
    add(entries, "head", site.heads().stream().map(Site.Condition::where), this::head);
    add(
        entries,
        "flux",
        site.fluxes().stream().map(Site.Condition::where),
        (data, k) -> data.inflows.get(k).through(data.inflows.get(k).sides(), data.space.mesh()));
    add(
        entries,
        "leak",
        site.leaks().stream().map(Site.Leak::where),
        (data, k) -> data.leaks.get(k).through(data.leaks.get(k).sides));
    if (site.wells().size() <= LISTED_WELLS) {
      site.wells()
          .forEach(
              well ->
                  entries.add(new Entry(well.toString(), data -> Inflow.constant(well.rate()))));
    } else {
      entries.add(new Entry("pumping wells", data -> wells(rate -> rate < 0)));
      entries.add(new Entry("injecting wells", data -> wells(rate -> rate > 0)));
    }
    if (!(site.source().components().get(0) instanceof Scalar.Constant f && f.value() == 0)) {
      entries.add(
          new Entry(
              "source",
              data ->
                  Inflow.constant(
                      Arrays.stream(Assembly.vector(data.forms.source(data.source))).sum())));
    }
    return entries;
  }

  private static void add(
      List<Entry> entries,
      String kind,
      Stream<Region> regions,
      BiFunction<DiffusionData, Integer, Inflow> flow) {
    int first = entries.size();
    for (Region region : regions.toList()) {
      int k = entries.size() - first;
      entries.add(new Entry(kind + " on " + Site.label(region), data -> flow.apply(data, k)));
    }
  }

  /** A facet with several heads belongs to the last. */
  private Inflow head(DiffusionData data, int index) {
    Mesh mesh = data.space.mesh();
    BitSet sides = Sides.of(mesh, site.heads().get(index).where());
    site.heads().stream()
        .skip(index + 1L)
        .forEach(later -> sides.andNot(Sides.of(mesh, later.where())));
    return HeadFlow.through(sides, problem, data);
  }

  private Inflow wells(DoublePredicate chosen) {
    return Inflow.constant(site.wells().stream().mapToDouble(Well::rate).filter(chosen).sum());
  }
}
