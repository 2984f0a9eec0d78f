package org.whittle.cli.internal.spde;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.internal.options.ObservationOptions;
import org.whittle.cli.internal.options.Targets;
import org.whittle.core.ComputationException;
import org.whittle.core.FileFaults;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Notices;
import org.whittle.core.Numbers;
import org.whittle.field.Kriging;
import org.whittle.field.Measurements;
import org.whittle.form.FeFunction;
import org.whittle.inverse.Inversion;
import org.whittle.inverse.MarkovChains;
import org.whittle.inverse.Posterior;
import org.whittle.io.CsvFiles;
import org.whittle.report.Findings;
import org.whittle.report.InversionReport;
import org.whittle.report.KrigingReport;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Estimate;
import org.whittle.study.MonteCarlo;
import org.whittle.study.Outcome;
import org.whittle.study.ResponseStatistics;
import org.whittle.study.SampleExecutor;
import org.whittle.study.Sampling;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    description = {
      "Finds the field T of -div(exp(T) grad u) = f from observed heads u: the most probable field, and its Laplace standard deviation. With --quantity or --samples it also samples that approximation, and with --mcmc the true posterior.",
      "Example: whittle invert --nu 1 --range 0.3 --head left=1 --head right=0 --observations heads.csv --observation-noise 0.02%n"
    })
public final class InvertCommand extends DiffusionCommand {
  /** The most samples that show a quantity under the prior, for comparison. */
  private static final int PRIOR_SAMPLES = 256;

  /** The misfit, in units of the noise, beyond which the command fails. */
  private static final int HOPELESS = 10;

  @Spec private CommandSpec command;
  @Mixin private final ObservationOptions observations = new ObservationOptions();

  @Option(
      names = "--at",
      order = -5,
      paramLabel = "CSV",
      description = "Points at which to give the mean and the standard deviation of T.")
  private @Nullable Path at;

  @Option(
      names = "--mcmc",
      order = -4,
      paramLabel = "STEPS",
      description =
          "Sample the true posterior by eight Markov chains, with this many steps in all. --resume extends them.")
  private @Nullable Integer steps;

  @Override
  void compute(Job job) {
    Console console = job.console();
    FunctionSpace V = job.space();
    if (!job.model().isRandom()) {
      throw new InvalidInputException(
          "With --sigma 0 the field is its mean, which no heads can change. Give a sigma above 0, or run whittle diffusion.");
    }
    if (steps != null) {
      Numbers.requireAtLeast("--mcmc", steps, 1);
      firstGiven("--samples", "--mlmc", "--qmc", "--spark")
          .ifPresent(
              option -> {
                throw InvalidInputException.of(
                    "%s is for independent samples, but --mcmc takes its steps one after another on this machine. Leave out one of them.",
                    option);
              });
    }
    int dim = V.mesh().gdim();
    Inversion inversion =
        observations.inversion(job.model(), job.steady(), job.asked().inTime() != null, data, dim);
    Targets targets = Targets.read(at, data, dim);
    Measurements.requireInside(V.mesh(), targets.points(), targets.sites()::where);
    job.folder()
        .reserve(
            "{posterior,fitted}.vtu",
            "{observations,predictions,chains}.csv",
            "flow.html",
            "{prior,posterior}-{mean,sd}.{png,tif,asc}",
            "{fit,fitted,residuals}.png",
            "{trace,calibrated}*.png");

    Posterior posterior = inversion.on(V);
    describe(job, posterior);
    boolean far = !posterior.fits() && posterior.misfit() > HOPELESS * inversion.noise();
    ResponseStatistics result =
        posterior.converged() && !far ? sample(job, inversion, targets.points()) : null;
    MarkovChains chains = result instanceof MarkovChains run ? run : null;
    Findings findings = chains != null ? InversionReport.of(chains) : InversionReport.of(posterior);
    List<Kriging.Prediction> predictions =
        chains != null ? chains.predictions() : posterior.predict(targets.points());
    if (rasters.cell != null) {
      FeFunction mean = chains != null ? chains.fieldMean() : posterior.mean();
      FeFunction sd =
          chains != null ? chains.fieldStandardDeviation() : posterior.variance().map(Math::sqrt);
      job.folder()
          .write(path -> rasters.write(path, Map.of("posterior-mean", mean, "posterior-sd", sd)));
    }
    if (result != null) {
      report(job, inversion, result);
      describe(result, console);
      if (job.folder().wantsPlots()) {
        job.folder().write(InvertCommand::setPageAside);
        findings =
            InversionReport.withQuantities(
                    findings,
                    underPrior(job, posterior, result),
                    result.outcomes().subList(0, job.asked().quantities().size()),
                    wanted.limits())
                .paragraph("flow.html, beside this page, has more on the quantities and on u.");
      }
    }
    job.folder()
        .write(
            KrigingReport.withPredictions(findings, targets.points(), predictions)
                .withCommand(console.command()));
    if (at != null) {
      put(targets.points(), predictions, job);
    }
    if (far) {
      console.failAfterResults(
          "The fitted heads miss the observed ones by over "
              + HOPELESS
              + " times the noise, so the field is not calibrated, and nothing was sampled.");
    } else if (!posterior.converged()) {
      console.failAfterResults(
          "The most probable field was not found, so the results show only where the search stopped, and nothing was sampled.");
    }
  }

  private Optional<String> firstGiven(String... options) {
    return Stream.of(options)
        .filter(command.commandLine().getParseResult()::hasMatchedOption)
        .findFirst();
  }

  /** Null if nothing asks for samples. */
  private @Nullable ResponseStatistics sample(Job job, Inversion inversion, List<double[]> points) {
    if (steps != null) {
      return MarkovChains.run(
          inversion,
          job.space(),
          job.asked().response(),
          quantities(job),
          points,
          job.sampling().withSamples(steps));
    }
    return firstGiven("--quantity", "--exceed", "--samples", "--mlmc", "--qmc", "--storage")
            .isPresent()
        ? sample(job, inversion)
        : null;
  }

  private static List<Outcome> underPrior(Job job, Posterior posterior, ResponseStatistics result) {
    int count = (int) Math.min(PRIOR_SAMPLES, result.estimate().samples());
    try {
      return Notices.redirect(
          notice -> Notices.say("Under the prior: " + notice),
          () ->
              MonteCarlo.run(
                      space -> posterior.prior(),
                      job.space(),
                      job.asked().response(),
                      job.asked().quantities(),
                      Sampling.of(count)
                          .withSeed(job.sampling().seed())
                          .withExecutor(SampleExecutor.named("threads")))
                  .outcomes());
    } catch (ComputationException e) {
      Notices.say("The report leaves out the quantities under the prior. " + e.getMessage());
      return List.of();
    }
  }

  private static void setPageAside(Path folder) {
    try {
      Files.move(folder.resolve("report.html"), folder.resolve("flow.html"));
    } catch (IOException e) {
      throw new ComputationException(
          "flow.html cannot be written (" + FileFaults.reason(e) + ").", e);
    }
  }

  private static void describe(Job job, Posterior posterior) {
    Console console = job.console();
    FieldOutput.describe(posterior.inversion(), posterior, console);
    console.line("problem", job.asked().response());
    console.line(
        "Gauss-Newton",
        posterior.iterations() + " steps" + (posterior.converged() ? "" : ", NOT converged"));
    console.line(
        "misfit",
        "%s (root mean square); chi-square %s for %s observations%s"
            .formatted(
                Numbers.format(posterior.misfit(), 3),
                Numbers.format(posterior.chiSquare(), 3),
                posterior.inversion().observations().size(),
                posterior.fits() ? "" : ", which do NOT fit"));
    console.put("samples", 0);
    console.put("observations", posterior.inversion().observations().size());
    console.put("iterations", posterior.iterations());
    console.put("converged", posterior.converged());
    console.put("misfit", posterior.misfit());
    console.put("chiSquare", posterior.chiSquare());
    console.put("fits", posterior.fits());
  }

  private static void describe(ResponseStatistics result, Console console) {
    if (result instanceof MarkovChains chains) {
      MarkovChains.Diagnosis first = chains.diagnoses().get(0);
      console.line(
          "chains",
          "%s steps after a warm-up of %s, %s%% accepted"
              .formatted(chains.steps(), chains.warmUp(), Math.round(100 * chains.acceptance())));
      console.line(
          "first quantity",
          "%s effective samples, R-hat %s"
              .formatted(Math.round(first.effectiveSamples()), Numbers.format(first.rHat(), 4)));
      console.line(chains.mixed() ? chains.verdict() : "The chains have NOT mixed.");
      console.put("effectiveSamples", first.effectiveSamples());
      console.put("rHat", first.rHat());
      console.put("mixed", chains.mixed());
      console.put("steps", chains.steps());
      console.put("warmUp", chains.warmUp());
      console.put("acceptance", chains.acceptance());
      console.put("diagnoses", chains.diagnoses());
    } else {
      Estimate estimate = result.estimate();
      double worth = Math.pow(result.standardDeviation() / estimate.standardError(), 2);
      console.line(
          "These are samples of the Laplace approximation; --mcmc samples the true posterior.");
      console.put(
          "effectiveSamples", Double.isFinite(worth) ? Math.round(worth) : estimate.samples());
    }
  }

  private static void put(List<double[]> points, List<Kriging.Prediction> predictions, Job job) {
    List<Map<String, Double>> rows = new ArrayList<>();
    for (int i = 0; i < points.size(); i++) {
      Map<String, Double> row = new LinkedHashMap<>();
      for (int axis = 0; axis < points.get(i).length; axis++) {
        row.put(Targets.AXES.get(axis), points.get(i)[axis]);
      }
      row.put("mean", predictions.get(i).mean());
      row.put("sd", predictions.get(i).sd());
      rows.add(row);
    }
    job.console().put("predictions", rows);
    job.console().line("predictions", job.folder().resolve("predictions.csv"));
    job.folder()
        .write(
            path ->
                CsvFiles.write(
                    path.resolve("predictions.csv"),
                    List.copyOf(rows.get(0).keySet()),
                    rows.stream().map(row -> List.copyOf(row.values())).toList()));
  }
}
