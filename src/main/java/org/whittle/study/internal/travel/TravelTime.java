package org.whittle.study.internal.travel;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.whittle.core.Numbers;
import org.whittle.form.FeFunction;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Pathline;
import org.whittle.study.Quantity;
import org.whittle.study.Well;
import org.whittle.study.internal.flow.Site;
import org.whittle.study.internal.flow.SteadyQuantity;

/**
 * The time that a particle travels in a steady flow, with its fate and its destination as events.
 */
public record TravelTime(Diffusion problem, Site site, List<Double> start)
    implements SteadyQuantity {
  /** Beyond this many, the wells are not told apart. */
  private static final int LISTED_WELLS = 20;

  @Override
  public double of(FeFunction field, FeFunction solution) {
    return path(field).time();
  }

  @Override
  public String name() {
    return "travel time from " + Numbers.format(place());
  }

  @Override
  public void check(FunctionSpace solutionSpace) {
    solutionSpace.mesh().locator().locate(place());
    var unused = problem.tracker(solutionSpace);
  }

  @Override
  public List<Detail> details() {
    List<Detail> details = new ArrayList<>();
    for (Pathline.Fate fate : Pathline.Fate.values()) {
      details.add(
          new Detail(
              fate == Pathline.Fate.STALLED ? Role.ENDLESS : Role.EVENT,
              Quantity.named(
                  fate.name().toLowerCase(Locale.ROOT),
                  (field, head) -> path(field).fate() == fate ? 1 : 0)));
    }
    List<String> pumps =
        site.wells().stream().filter(well -> well.rate() < 0).map(Well::toString).toList();
    List<String> ends =
        Stream.concat(
                site.regions().map(Site::label),
                pumps.size() > LISTED_WELLS ? Stream.empty() : pumps.stream())
            .distinct()
            .toList();
    for (String end : ends.size() > 1 ? ends : List.<String>of()) {
      details.add(
          new Detail(
              Role.EVENT,
              Quantity.named(
                  "ends at " + end,
                  (field, head) -> path(field).destination().equals(end) ? 1 : 0)));
    }
    return details;
  }

  private Pathline path(FeFunction field) {
    return problem.on(field.space()).ofSample(start, field, () -> problem.pathFrom(field, place()));
  }

  private double[] place() {
    return start.stream().mapToDouble(x -> x).toArray();
  }
}
