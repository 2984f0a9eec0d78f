package org.whittle.report;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import org.whittle.core.InvalidInputException;
import org.whittle.report.internal.papers.LumpingExperiment;
import org.whittle.report.internal.papers.MethodsExperiment;
import org.whittle.report.internal.papers.SincStrongExperiment;
import org.whittle.report.internal.papers.SincWeakExperiment;
import org.whittle.report.internal.papers.ThesisPathsExperiment;
import org.whittle.report.internal.papers.ThesisStudyExperiment;
import org.whittle.study.Sampling;

/**
 * The published experiments that Whittle repeats, each with its tables and figures. The Basel
 * sheet, which takes any mesh, is {@link RandomSourceReport}.
 */
@SuppressWarnings("ImmutableEnumChecker") // Bodies are static methods.
public enum PublishedExperiment {
  SINC_STRONG(
      "Bolin, Kirchner, Kovacs: strong errors against a sine series, in 1D, 2D and 3D",
      50,
      32,
      SincStrongExperiment::run),
  SINC_WEAK(
      "Bolin, Kirchner, Kovacs: errors of the second moment, in 1D, 2D and 3D",
      64,
      32,
      SincWeakExperiment::run),
  METHODS(
      "Error against the number of solves for best, clenshaw-lord and sinc",
      32,
      8,
      MethodsExperiment::run),
  THESIS_PATHS(
      "Iniguez Ordonez: sample paths for three orders and three meshes",
      256,
      32,
      ThesisPathsExperiment::run),
  THESIS_STUDY(
      "Iniguez Ordonez: strong rates of the field and of the diffusion's solution",
      1000,
      32,
      ThesisStudyExperiment::run),
  LUMPING(
      "Romary, Desassis: covariance error of P1 and second-order lumped elements, in 2D and 3D",
      32,
      32,
      LumpingExperiment::run);

  /** The work, at full size or in its small version. */
  interface Body {
    Findings run(boolean quick, Sampling sampling);
  }

  private final String summary;
  private final int samples;
  private final int quickSamples;
  private final Body body;

  PublishedExperiment(String summary, int samples, int quickSamples, Body body) {
    this.summary = summary;
    this.samples = samples;
    this.quickSamples = quickSamples;
    this.body = body;
  }

  /** The experiment with this name, such as {@code sinc-strong}. */
  public static PublishedExperiment named(String name) {
    return Arrays.stream(values())
        .filter(experiment -> experiment.toString().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                InvalidInputException.of(
                    "There is no experiment \"%s\". The experiments are: %s.",
                    name,
                    Arrays.stream(values())
                        .map(PublishedExperiment::toString)
                        .collect(Collectors.joining(", "))));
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
