package org.whittle.report.internal.papers;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.whittle.core.Memory;
import org.whittle.field.FractionalOptions;
import org.whittle.field.Noise;
import org.whittle.field.Spde;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.MeshSource;
import org.whittle.report.Figure;
import org.whittle.report.Findings;
import org.whittle.report.Plot;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Sampling;

/** The sample paths in Figures 2.1 and 2.2 of Iniguez Ordonez's thesis. */
public final class ThesisPathsExperiment {
  private record PathError(int order, int cells, double error) {}

  private ThesisPathsExperiment() {}

  public static Findings run(boolean quick, Sampling sampling) {
    List<FunctionSpace> spaces =
        Stream.iterate(MeshSource.open("interval:1"), Mesh::refine)
            .limit(Thesis.FINEST + 1)
            .map(mesh -> FunctionSpace.of(mesh, "P", 1))
            .toList();
    FunctionSpace finest = spaces.get(Thesis.FINEST);
    Memory.require(64.0 * finest.dim() * sampling.samples(), sampling.samples() + " sample paths");
    Spde exact = Spde.of(5 / 8.0).withOptions(FractionalOptions.DEFAULT.withTolerance(1e-10));
    List<FeFunction> reference = draw(exact, finest, finest, sampling);
    List<PathError> errors = new ArrayList<>();
    Map<String, Figure> figures = new LinkedHashMap<>();
    for (int[] setting :
        new int[][] {{3, 7}, {3, 9}, {3, Thesis.FINEST}, {4, Thesis.FINEST}, {5, Thesis.FINEST}}) {
      int order = setting[0];
      int cells = 1 << setting[1];
      List<FeFunction> paths =
          draw(
              exact.withOptions(Thesis.clenshawLord(order)),
              spaces.get(setting[1]),
              finest,
              sampling);
      errors.add(new PathError(order, cells, Distances.between(reference, paths)));
      figures.put(
          "m" + order + "-cells" + cells,
          Plot.paths("m = " + order + " on " + cells + " cells", Map.of("", paths.get(0))));
    }
    figures.put(
        "best",
        Plot.paths(
            "The method best on " + (1 << Thesis.FINEST) + " cells", Map.of("", reference.get(0))));
    return Findings.titled("Sample paths of the Clenshaw-Lord approximation")
        .paragraph(Thesis.SOURCE)
        .paragraph(
            "As in its Figures 2.1 and 2.2, alpha is 5/4. All paths share one noise. The error is the root mean square L2 distance, over "
                + sampling.samples()
                + " samples, from the method best on the finest mesh.")
        .table("errors", errors)
        .figures(figures);
  }

  /** Samples for the noise of the finest mesh. */
  private static List<FeFunction> draw(
      Spde model, FunctionSpace space, FunctionSpace finest, Sampling sampling) {
    Noise noise = new Noise(sampling.seed(), 0, sampling.samples());
    noise.load(finest);
    return model.on(space).draw(noise).stream()
        .flatMap(
            block ->
                FeFunction.ofColumns(finest, finest.interpolationFrom(space).times(block)).stream())
        .toList();
  }
}
