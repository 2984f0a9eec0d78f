package org.whittle.study.internal.travel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Notices;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.PointLocator;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Pathline;
import org.whittle.study.Well;
import org.whittle.study.internal.flow.ConservedFlux;
import org.whittle.study.internal.flow.DiffusionData;

/** Follows particles from cell to cell, and decides how their paths end. */
public final class Tracker {
  /** Particles keep this far from the edges, where a path could turn on the spot. */
  private static final double MARGIN = 1e-10;

  /** A well that takes less of its cell's inflow is not resolved. */
  private static final double WEAK = 1.0 / 3;

  private final ConservedFlux flux;
  private final Mesh mesh;
  private final int d;
  private final double[] poreVolume;

  /** The wells of each cell in which they pump, on balance. */
  private final Map<Integer, List<Well>> pumps = new HashMap<>();

  public Tracker(ConservedFlux flux, List<Well> all, @Nullable Expr porosity) {
    if (porosity == null) {
      Notices.say("No porosity is given, so the travel times are those for a porosity of 1.");
    }
    this.flux = flux;
    mesh = flux.mesh;
    d = mesh.tdim();
    poreVolume =
        DiffusionData.positiveInCells(
            "The porosity",
            porosity == null ? Expr.of(1) : porosity,
            FunctionSpace.of(mesh, "P", 1));
    List<PointLocator.Location> places = Well.locate(all, mesh);
    for (int k = 0; k < places.size(); k++) {
      pumps.computeIfAbsent(places.get(k).cell(), cell -> new ArrayList<>()).add(all.get(k));
    }
    pumps.values().removeIf(wells -> wells.stream().mapToDouble(Well::rate).sum() >= 0);
  }

  public Pathline follow(LinearFlux flow, double[] start) {
    return new Particle(flow, start).run();
  }

  private final class Particle {
    private final LinearFlux flow;
    private final List<double[]> points = new ArrayList<>();
    private final List<Double> times = new ArrayList<>(List.of(0.0));
    private final double[] out = new double[d + 1];
    private int cell;
    private double[] lambda;
    private double time;

    Particle(LinearFlux flow, double[] start) {
      this.flow = flow;
      PointLocator.Location place = mesh.locator().locate(start);
      cell = place.cell();
      lambda = place.barycentric();
      points.add(start.clone());
    }

    Pathline run() {
      // Only a particle that circles visits cells so often.
      for (long step = 0; step < 4L * mesh.numCells() + 100; step++) {
        Arrays.setAll(lambda, j -> Math.max(MARGIN, lambda[j]));
        double sum = Arrays.stream(lambda).sum();
        Arrays.setAll(lambda, j -> lambda[j] / sum);
        Arrays.setAll(out, j -> flow.outflow(cell * (d + 1) + j));
        List<Well> wells = pumps.get(cell);
        if (wells != null) {
          return capture(wells);
        }
        int exit = cross();
        if (exit < 0) {
          break;
        }
        int side = cell * (d + 1) + exit;
        int entry = onward(side);
        if (entry < 0) {
          return end(
              flux.next(side) == side ? Pathline.Fate.LEFT : Pathline.Fate.CAPTURED,
              flux.label(side).orElse(""));
        }
        enter(exit, entry);
      }
      return end(Pathline.Fate.STALLED, "");
    }

    /**
     * Moves to the side by which the particle leaves its cell, and returns it; -1 if it never does.
     */
    private int cross() {
      int[] exits = IntStream.rangeClosed(0, d).filter(j -> out[j] > 0).toArray();
      Crossing crossing = Crossing.of(flow.motion(cell), lambda, exits).orElse(null);
      if (crossing == null) {
        return -1;
      }
      lambda = crossing.lambda();
      arrive(mesh.point(cell, lambda), d * poreVolume[cell] * crossing.time());
      return crossing.side();
    }

    /**
     * The side that takes most from this one's facet; -1 if over half of what arrives goes out
     * there.
     */
    private int onward(int side) {
      double arriving = flow.outflow(side);
      double passing = 0;
      double most = 0;
      int entry = -1;
      for (int other = flux.next(side); other != side; other = flux.next(other)) {
        double inflow = -flow.outflow(other);
        arriving += Math.max(0, -inflow);
        passing += Math.max(0, inflow);
        if (inflow > most) {
          most = inflow;
          entry = other;
        }
      }
      return 2 * passing < arriving ? -1 : entry;
    }

    /** Both cells list the facet's vertices in the same order. */
    private void enter(int exit, int side) {
      cell = side / (d + 1);
      double[] moved = new double[d + 1];
      for (int k = 0; k < d; k++) {
        moved[k < side % (d + 1) ? k : k + 1] = lambda[k < exit ? k : k + 1];
      }
      lambda = moved;
    }

    /**
     * The rest of the way is radial: it takes as long as the well needs for the water that is
     * nearer.
     */
    private Pathline capture(List<Well> wells) {
      double[] x = mesh.point(cell, lambda);
      Well well =
          wells.stream()
              .filter(each -> each.rate() < 0)
              .min(Comparator.comparingDouble(each -> MathArrays.distance(each.point(), x)))
              .orElseThrow();
      double rate = -wells.stream().mapToDouble(Well::rate).sum();
      double inflow = -Arrays.stream(out).filter(f -> f < 0).sum();
      double r = MathArrays.distance(well.point(), x);
      double porosity = poreVolume[cell] / mesh.cellMeasure(cell);
      double rest =
          porosity
              * (d == 1
                  ? r / inflowToward(well)
                  : (d == 2 ? 1 : 4 * r / 3) * Math.PI * r * r / rate);
      if (rate < WEAK * inflow) {
        Notices.say(
            "The %s takes only a small part of the water that crosses its cell, but every particle that enters the cell counts as captured. Refine the mesh there (--well-cell).",
            well);
        rest = Math.min(rest, poreVolume[cell] / inflow);
      }
      arrive(well.point(), Double.isFinite(rest) ? rest : poreVolume[cell] / rate);
      return end(Pathline.Fate.CAPTURED, well.toString());
    }

    /** On an interval, the flow on the particle's side of a well. */
    private double inflowToward(Well well) {
      return Math.abs(out[lambda[0] < mesh.barycentric(cell, well.point())[0] ? 0 : 1]);
    }

    private void arrive(double[] point, double after) {
      time += after;
      points.add(point);
      times.add(time);
    }

    private Pathline end(Pathline.Fate fate, String destination) {
      return new Pathline(List.copyOf(points), List.copyOf(times), fate, destination);
    }
  }
}
