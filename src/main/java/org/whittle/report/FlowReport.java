package org.whittle.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.form.FeFunction;
import org.whittle.io.CsvFiles;
import org.whittle.io.FunctionFiles;
import org.whittle.io.TimeSeries;
import org.whittle.mesh.Mesh;
import org.whittle.study.Diffusion;
import org.whittle.study.Outcome;
import org.whittle.study.Pathline;
import org.whittle.study.ResponseStatistics;
import org.whittle.study.TransientDiffusion;
import org.whittle.study.Well;

/** The results of a steady or transient flow, as text, data files and a page. Immutable. */
public final class FlowReport {
  /** The fields whose paths are shown. */
  private static final int PATHS = 16;

  private record Track(int start, int field, Pathline path) {}

  private final ResponseStatistics result;
  private final Diffusion steady;
  private final @Nullable TransientDiffusion inTime;
  private final FeFunction mean;
  private final @Nullable FeFunction sd;
  private final List<Track> tracks;

  private FlowReport(
      ResponseStatistics result,
      Diffusion steady,
      @Nullable TransientDiffusion inTime,
      FeFunction mean,
      @Nullable FeFunction sd,
      List<Track> tracks) {
    this.result = result;
    this.steady = steady;
    this.inTime = inTime;
    this.mean = mean;
    this.sd = sd;
    this.tracks = tracks;
  }

  public static FlowReport of(ResponseStatistics result, Diffusion flow) {
    return of(result, flow, null);
  }

  public static FlowReport of(ResponseStatistics result, TransientDiffusion flow) {
    return of(result, flow.steady(), flow);
  }

  private static FlowReport of(
      ResponseStatistics result, Diffusion steady, @Nullable TransientDiffusion inTime) {
    FeFunction sd = result.estimate().samples() > 1 ? result.solutionStandardDeviation() : null;
    return new FlowReport(result, steady, inTime, result.solutionMean(), sd, List.of());
  }

  /** Adds the paths from these points, for the first 16 fields of a seed. */
  public FlowReport withPathsFrom(List<double[]> starts, long seed) {
    int count = starts.isEmpty() ? 0 : (int) Math.min(PATHS, result.estimate().samples());
    List<FeFunction> fields =
        count == 0 ? List.of() : List.copyOf(result.field().samples(seed, count));
    List<List<Track>> found =
        Parallel.map(
            count,
            field ->
                IntStream.range(0, starts.size())
                    .mapToObj(
                        start ->
                            new Track(
                                start,
                                field,
                                steady.pathFrom(fields.get(field), starts.get(start))))
                    .toList());
    return new FlowReport(
        result, steady, inTime, mean, sd, found.stream().flatMap(List::stream).toList());
  }

  /**
   * The head's mean and standard deviation; in a transient flow those of the last time, and the
   * mean drawdown.
   */
  public Map<String, FeFunction> maps() {
    if (inTime != null) {
      return mapsAt(inTime, end(inTime));
    }
    Map<String, FeFunction> maps = new LinkedHashMap<>(Map.of("mean", mean));
    if (sd != null) {
      maps.put("sd", sd);
    }
    return maps;
  }

  /**
   * Writes solution.vtu with the {@link #maps}, and quantities.csv. A transient flow adds the
   * series solution.pvd and drawdown.csv, and paths add paths.csv.
   */
  public void writeData(Path folder) {
    FunctionFiles.write(folder.resolve("solution.vtu"), maps());
    result.writeSamples(folder.resolve("quantities.csv"));
    if (inTime != null) {
      TimeSeries series = TimeSeries.at(folder.resolve("solution.pvd"));
      for (double time : inTime.times()) {
        series.write(time, mapsAt(inTime, time));
      }
    }
    List<List<Object>> rows = new ArrayList<>();
    for (var curve : curves()) {
      curve.forEach(
          (time, at) ->
              rows.add(
                  List.of(
                      at.name(),
                      time,
                      at.estimate().mean(),
                      at.standardDeviation(),
                      at.quantile(0.05),
                      at.quantile(0.5),
                      at.quantile(0.95))));
    }
    if (!rows.isEmpty()) {
      CsvFiles.write(
          folder.resolve("drawdown.csv"),
          List.of("quantity", "time", "mean", "sd", "q05", "median", "q95"),
          rows);
    }
    if (!tracks.isEmpty()) {
      writePaths(folder.resolve("paths.csv"));
    }
  }

  /**
   * Writes the pictures and report.html of {@link MonteCarloReport}, with the probabilities of
   * exceeding the limits, the site's mesh and tags, the drawdown's curves and the paths.
   */
  public List<Path> writePage(Path folder, String description, List<Double> limits) {
    String when = inTime == null ? "" : " at time " + Numbers.format(end(inTime));
    boolean certain = MonteCarloReport.isCertain(result.outcomes().get(0));
    Map<String, String> titles =
        Map.of(
            "mean",
            certain ? "u" : "Mean of u",
            "sd",
            "Standard deviation of u",
            "drawdown",
            certain ? "Drawdown" : "Mean drawdown");
    List<double[]> wells = steady.wells().stream().map(Well::point).toList();
    Map<String, Figure> figures = new LinkedHashMap<>();
    maps()
        .forEach(
            (name, map) ->
                figures.put(name, Picture.of(titles.get(name) + when, map).withPoints(wells)));
    List<NavigableMap<Double, Outcome>> curves = curves();
    for (int k = 0; k < curves.size(); k++) {
      figures.put(k == 0 ? "curve" : "curve-" + (k + 1), plot(curves.get(k), certain));
    }
    Mesh mesh = mean.space().mesh();
    if (!tracks.isEmpty() && mesh.gdim() > 1) {
      int fields = tracks.get(tracks.size() - 1).field() + 1;
      figures.put(
          "paths",
          Picture.of(
                  fields == 1
                      ? "Paths, on the steady head"
                      : "Paths for the first fields, on the mean steady head",
                  inTime == null ? mean : inTime.head(mean, Double.POSITIVE_INFINITY))
              .withPoints(wells)
              .withLines(tracks.stream().map(track -> track.path().points()).toList()));
    }
    if (!wells.isEmpty() && mesh.tdim() == 2) {
      figures.put("site", Picture.of("The mesh, its tags and the wells", mesh).withPoints(wells));
    }
    return MonteCarloReport.write(folder, result, description, limits, figures);
  }

  private static double end(TransientDiffusion flow) {
    return flow.times().get(flow.times().size() - 1);
  }

  private Map<String, FeFunction> mapsAt(TransientDiffusion flow, double time) {
    FeFunction head = flow.head(mean, time);
    Map<String, FeFunction> maps = new LinkedHashMap<>(Map.of("mean", head));
    if (sd != null) {
      maps.put("sd", flow.head(sd, time));
    }
    maps.put(
        "drawdown",
        FeFunction.of(
            head.space(), MathArrays.ebeSubtract(flow.head(mean, 0).values(), head.values())));
    return maps;
  }

  /** One for each point, however many quantities ask there. */
  private List<NavigableMap<Double, Outcome>> curves() {
    Map<String, NavigableMap<Double, Outcome>> curves = new LinkedHashMap<>();
    result.outcomes().stream()
        .map(Outcome::history)
        .filter(curve -> !curve.isEmpty())
        .forEach(curve -> curves.putIfAbsent(curve.firstEntry().getValue().name(), curve));
    return List.copyOf(curves.values());
  }

  private static Plot plot(NavigableMap<Double, Outcome> curve, boolean certain) {
    double[] times = curve.keySet().stream().mapToDouble(time -> time).toArray();
    DoubleFunction<double[]> quantile =
        p -> curve.values().stream().mapToDouble(at -> at.quantile(p)).toArray();
    Plot plot = Plot.of("The " + curve.firstEntry().getValue().name(), "time", "drawdown").logX();
    return certain
        ? plot.linePoints("", times, quantile.apply(0.5))
        : plot.band("5% to 95%", times, quantile.apply(0.05), quantile.apply(0.95))
            .line("median", times, quantile.apply(0.5))
            .dashed(
                "mean",
                times,
                curve.values().stream().mapToDouble(at -> at.estimate().mean()).toArray());
  }

  private void writePaths(Path file) {
    List<String> header = new ArrayList<>(List.of("start", "field", "fate", "destination", "time"));
    header.addAll(List.of("x", "y", "z").subList(0, mean.space().mesh().gdim()));
    List<List<Object>> rows = new ArrayList<>();
    for (Track track : tracks) {
      Pathline path = track.path();
      for (int k = 0; k < path.points().size(); k++) {
        List<Object> row =
            new ArrayList<>(
                List.of(
                    track.start(),
                    track.field(),
                    path.fate().name().toLowerCase(Locale.ROOT),
                    path.destination(),
                    path.times().get(k)));
        Arrays.stream(path.points().get(k)).forEach(row::add);
        rows.add(row);
      }
    }
    CsvFiles.write(file, header, rows);
  }
}
