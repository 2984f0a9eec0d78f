package org.whittle.study;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.flow.BoundaryFlux;
import org.whittle.study.internal.flow.DiffusionData;
import org.whittle.study.internal.flow.Inflow;
import org.whittle.study.internal.flow.Quantities;
import org.whittle.study.internal.flow.Site;
import org.whittle.study.internal.flow.SteadyQuantity;
import org.whittle.study.internal.flow.WaterBudget;
import org.whittle.study.internal.pumping.AtTime;
import org.whittle.study.internal.pumping.Storage;

/**
 * The problem S du/dt - div(exp(T) grad u) = f. It starts from the steady state without wells, and
 * the wells start at time 0. A solution is a vector function that holds the head at each of the
 * {@link #times} and then the steady head with the wells, whose time is infinite; {@link #head}
 * takes one out. The steps are chosen for an error below 1e-6 of the drawdown. Immutable.
 */
public final class TransientDiffusion implements Response {
  private static final long serialVersionUID = 1;

  private final Diffusion steady;
  private final Site site;
  private final Expr storage;
  private final List<Double> times;

  TransientDiffusion(Diffusion steady, Site site, Expr storage, DoubleStream times) {
    this.steady = steady;
    this.site = site;
    this.storage = storage;
    this.times =
        DoubleStream.concat(DoubleStream.of(0), times)
            .map(time -> Numbers.requireNonNegative("A time", time) + 0.0)
            .sorted()
            .distinct()
            .boxed()
            .toList();
    if (this.times.size() == 1) {
      throw new InvalidInputException(
          "A transient flow needs a time after 0 at which to end. Give one or more.");
    }
  }

  /**
   * The same with six more times in each of the two decades before the last, for curves and films.
   */
  public TransientDiffusion withCurves() {
    double end = times.get(times.size() - 1);
    return new TransientDiffusion(
        steady,
        site,
        storage,
        DoubleStream.concat(
            times.stream().mapToDouble(time -> time),
            IntStream.rangeClosed(1, 12)
                .mapToDouble(
                    k ->
                        new BigDecimal(end * Math.pow(10, -k / 6.0), new MathContext(2))
                            .doubleValue())));
  }

  /** The ascending times at which the head is kept, from 0. */
  public List<Double> times() {
    return times;
  }

  /** The problem without storage. */
  public Diffusion steady() {
    return steady;
  }

  /** The head at one time in a solution, or in the mean or standard deviation of solutions. */
  public FeFunction head(FeFunction solution, double time) {
    int count = times.size() + 1;
    if (!solution.shape().equals(List.of(count))) {
      throw InvalidInputException.of(
          "A solution of this transient flow is a vector of %s, but the function is %s.",
          count, solution.describeShape());
    }
    int index = index(time);
    double[] values = new double[solution.space().numNodes()];
    Arrays.setAll(values, node -> solution.value(node * count + index));
    return FeFunction.of(solution.space().scalar(), values);
  }

  /** The head at a point, with the curve of the drawdown there as its history. */
  public Quantity headAt(double time, double... point) {
    double[] x = point.clone();
    int index = index(time);
    return new AtTime(time, steady.headAt(x), (field, u) -> u.vectorAt(x)[index], curve(x));
  }

  /** How far the head at a point has fallen since time 0, with its curve. */
  public Quantity drawdownAt(double time, double... point) {
    double[] x = point.clone();
    return new AtTime(time, steady.drawdownAt(x), drawdown(index(time), x), curve(x));
  }

  /** As {@link Diffusion#fluxThrough}. */
  public Quantity fluxThrough(double time, Region where) {
    index(time);
    BoundaryFlux flux = new BoundaryFlux(steady, where, true);
    return new AtTime(
        time,
        flux,
        (field, u) -> flux.on(field.space()).of(field, kept(u, time), storing(field, u, time)),
        List.of());
  }

  /** As {@link Diffusion#budget}, with the water that storage releases as the last term. */
  public Quantity budget(double time) {
    index(time);
    WaterBudget budget = new WaterBudget(steady, site);
    List<String> names = Stream.concat(budget.names().stream(), Stream.of("storage")).toList();
    return new AtTime(
        time,
        budget,
        (field, u) -> Arrays.stream(terms(field, u, time)).sum(),
        IntStream.range(0, names.size())
            .mapToObj(
                k ->
                    new Quantity.Detail(
                        Quantity.Role.TERM,
                        Quantity.named(names.get(k), (field, u) -> terms(field, u, time)[k])))
            .toList());
  }

  /**
   * Any quantity of the field and of the head at one time. A steady problem's own, such as its
   * travel times, hold only at the infinite time.
   */
  public Quantity at(double time, Quantity quantity) {
    index(time);
    if (Double.isFinite(time) && Quantities.bare(quantity) instanceof SteadyQuantity) {
      throw InvalidInputException.of(
          "The %s belongs to the steady flow, and has no value at the time %s. Ask for it without a time, which in Java is an infinite one.",
          quantity.name(), time);
    }
    return new AtTime(
        time,
        quantity,
        new Snapshot(this, time, BoundaryFlux.trusting(quantity, steady)),
        quantity.details().stream()
            .map(
                detail ->
                    new Quantity.Detail(
                        detail.role(),
                        detail.time(),
                        Quantity.named(
                            detail.quantity().name(), new Snapshot(this, time, detail.quantity()))))
            .toList());
  }

  private record Snapshot(TransientDiffusion flow, double time, Quantity quantity)
      implements Quantity {
    @Override
    public double of(FeFunction field, FeFunction solution) {
      return quantity.of(field, flow.kept(solution, time));
    }

    @Override
    public double ofSample(FeFunction field, FeFunction solution, long index) {
      return quantity.ofSample(field, flow.kept(solution, time), index);
    }
  }

  @Override
  public FeFunction solve(FeFunction field) {
    return steady.solve(field, system -> on(field.space()).history(system, times));
  }

  @Override
  public Optional<FunctionSpace> solutionSpace(FunctionSpace fieldSpace) {
    if (site.wells().isEmpty()) {
      Notices.say("The transient flow has no wells, so it stays in its steady state.");
    }
    on(fieldSpace);
    return Optional.of(fieldSpace.vector(times.size() + 1));
  }

  @Override
  public String toString() {
    return "S du/dt "
        + steady.toString().replaceFirst("-", "- ")
        + ", until the time "
        + Numbers.format(times.get(times.size() - 1));
  }

  private Storage on(FunctionSpace space) {
    DiffusionData data = steady.on(space);
    return data.memo.recent(storage, () -> new Storage(data, storage));
  }

  private int index(double time) {
    int index = time == Double.POSITIVE_INFINITY ? times.size() : times.indexOf(time + 0.0);
    if (index < 0) {
      throw InvalidInputException.of(
          "The head is not kept at the time %s, only at %s. Give it to withStorage too.",
          time, times);
    }
    return index;
  }

  private static Quantity drawdown(int index, double[] x) {
    return (field, u) -> {
      double[] heads = u.vectorAt(x);
      return heads[0] - heads[index];
    };
  }

  private List<Quantity.Detail> curve(double[] x) {
    String name = steady.drawdownAt(x).name();
    return IntStream.range(1, times.size())
        .mapToObj(
            k ->
                new Quantity.Detail(
                    Quantity.Role.HISTORY, times.get(k), Quantity.named(name, drawdown(k, x))))
        .toList();
  }

  private FeFunction kept(FeFunction solution, double time) {
    return shared("head", solution, time, () -> head(solution, time));
  }

  /** At time 0 storage alone feeds the wells. */
  private double[] storing(FeFunction field, FeFunction solution, double time) {
    if (time == 0 || Double.isInfinite(time)) {
      return time == 0 ? steady.on(field.space()).wells : Inflow.nothing();
    }
    return shared(
        "storing",
        solution,
        time,
        () -> on(field.space()).storing(steady.conductivity(field), kept(solution, time)));
  }

  private double[] terms(FeFunction field, FeFunction solution, double time) {
    return shared(
        "terms",
        solution,
        time,
        () -> {
          double[] storing = storing(field, solution, time);
          double[] terms =
              new WaterBudget(steady, site).terms(field, kept(solution, time), storing);
          return DoubleStream.concat(
                  Arrays.stream(terms), DoubleStream.of(-Arrays.stream(storing).sum()))
              .toArray();
        });
  }

  private <T> T shared(String what, FeFunction solution, double time, Supplier<T> supplier) {
    return steady.on(solution.space().scalar()).ofSample(List.of(what, time), solution, supplier);
  }
}
