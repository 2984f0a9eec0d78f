package org.whittle.report;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.whittle.core.InvalidInputException;
import org.whittle.study.Sampling;

/** The published experiments that Whittle repeats, each with its tables and figures. */
@SuppressWarnings("ImmutableEnumChecker") // Bodies are static methods.
public enum Experiment {
  SINC_STRONG(
      "Bolin, Kirchner, Kovacs: strong errors against a sine series, in 1D, 2D and 3D",
      50,
      32,
      SincExperiments::strong),
  SINC_WEAK(
      "Bolin, Kirchner, Kovacs: errors of the second moment, in 1D, 2D and 3D",
      64,
      32,
      SincExperiments::weak),
  METHODS(
      "Error against the number of solves for best, clenshaw-lord and sinc",
      32,
      8,
      MethodsExperiment::run),
  THESIS_PATHS(
      "Iniguez Ordonez: sample paths for three orders and three meshes",
      256,
      32,
      ThesisExperiments::paths),
  THESIS_STUDY(
      "Iniguez Ordonez: strong rates of the field and of the diffusion's solution",
      1000,
      32,
      ThesisExperiments::study),
  LUMPING(
      "Romary, Desassis: covariance error of P1 and second-order lumped elements, in 2D and 3D",
      1,
      1,
      LumpingExperiment::run),
  RANDOM_SOURCE(
      "The Basel sheet: Poisson's equation with a random source", 3, 3, RandomSourceReport::sheet);

  /** The work, at full size or in its small version. */
  interface Body {
    Findings run(boolean quick, Sampling sampling);
  }

  private final String summary;
  private final int samples;
  private final int quickSamples;
  private final Body body;

  Experiment(String summary, int samples, int quickSamples, Body body) {
    this.summary = summary;
    this.samples = samples;
    this.quickSamples = quickSamples;
    this.body = body;
  }

  /** The experiment with this name, such as {@code sinc-strong}. */
  public static Experiment named(String name) {
    return Arrays.stream(values())
        .filter(experiment -> experiment.toString().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "There is no experiment \""
                        + name
                        + "\". The experiments are: "
                        + Arrays.stream(values())
                            .map(Experiment::toString)
                            .collect(Collectors.joining(", "))
                        + "."));
  }

  public String summary() {
    return summary;
  }

  public int defaultSamples(boolean quick) {
    return quick ? quickSamples : samples;
  }

  /** Runs it at full size, or in a small version that takes seconds. */
  public Findings run(boolean quick, Sampling sampling) {
    return body.run(quick, sampling);
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
