package org.whittle.cli.internal.spde;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.whittle.cli.Console;
import org.whittle.cli.Subcommand;
import org.whittle.cli.internal.options.AquiferOptions;
import org.whittle.cli.internal.options.DataOptions;
import org.whittle.cli.internal.options.FieldOptions;
import org.whittle.cli.internal.options.OutputOptions;
import org.whittle.cli.internal.options.QuantityOptions;
import org.whittle.cli.internal.options.RasterOptions;
import org.whittle.cli.internal.options.SamplingOptions;
import org.whittle.cli.internal.output.OutputFolder;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Numbers;
import org.whittle.core.Parallel;
import org.whittle.core.Progress;
import org.whittle.field.FieldModel;
import org.whittle.field.Footprint;
import org.whittle.report.FlowReport;
import org.whittle.report.MonteCarloReport;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.MonteCarlo;
import org.whittle.study.Multilevel;
import org.whittle.study.MultilevelMonteCarlo;
import org.whittle.study.Quantity;
import org.whittle.study.Response;
import org.whittle.study.ResponseStatistics;
import org.whittle.study.Sampler;
import org.whittle.study.Sampling;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = {
      "Runs plain or multilevel Monte Carlo for -div(exp(T) grad u) = f with a Gaussian field T.",
      "Example: whittle diffusion --nu 1 --range 0.3 --head left=1 --head right=0 --quantity flux:left%n"
    })
public class DiffusionCommand extends Subcommand {
  /** What the options ask for, and where its results go. */
  record Job(
      FunctionSpace space,
      FieldModel model,
      Diffusion steady,
      QuantityOptions.Asked asked,
      Sampling sampling,
      OutputFolder folder,
      Console console) {}

  @Mixin private final AquiferOptions site = new AquiferOptions();
  @Mixin private final FieldOptions field = new FieldOptions();
  @Mixin final QuantityOptions wanted = new QuantityOptions();
  @Mixin final DataOptions data = new DataOptions();
  @Mixin private final SamplingOptions samples = new SamplingOptions();
  @Mixin final RasterOptions rasters = new RasterOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  @Option(
      names = "--mlmc",
      order = 51,
      paramLabel = "RMSE",
      description =
          "Refine --mesh and sample each level until the first quantity's mean has this error. --samples is then the fewest on a level (default: 32).")
  private @Nullable Double rmse;

  @Option(
      names = "--max-level",
      order = 52,
      paramLabel = "L",
      description = "The most refinements for --mlmc (default: 20, or what the heap allows).")
  private @Nullable Integer maxLevel;

  @Option(
      names = "--qmc",
      order = 53,
      description =
          "Quasi-Monte Carlo: a smaller error from the same number of samples, which is best a power of two (default: 1024).")
  private boolean qmc;

  @Override
  protected void run(Console console) {
    Multilevel goal = goal();
    FunctionSpace V = site.space(field.method.lumped, data);
    Footprint.DIFFUSION.require(V);
    FieldModel model = data.condition(field.modelOrMean(V), V.mesh());
    Diffusion steady = site.problem(V, field.method, data);
    QuantityOptions.Asked asked = wanted.asked(steady, V);
    rasters.check(V.mesh(), null);
    samples.run(
        output,
        console,
        goal != null ? Sampler.CHUNK : qmc ? 1024 : 1000,
        (plain, folder) -> {
          reserve(folder, asked);
          compute(new Job(V, model, steady, asked, qmc ? plain.withQmc() : plain, folder, console));
        });
  }

  void compute(Job job) {
    ResponseStatistics result = sample(job, job.model());
    FieldOutput.describe(job.model(), result.field(), job.console());
    job.console().line("problem", job.asked().response());
    report(job, job.model(), result);
  }

  final List<Quantity> quantities(Job job) {
    List<Quantity> quantities = new ArrayList<>(job.asked().quantities());
    if (site.hasWellsOrLeaks() || !job.model().isRandom()) {
      quantities.add(job.asked().budget());
    }
    return quantities;
  }

  final ResponseStatistics sample(Job job, FieldModel model) {
    Multilevel goal = goal();
    Response problem = job.asked().response();
    List<Quantity> quantities = quantities(job);
    return goal == null
        ? MonteCarlo.run(model, job.space(), problem, quantities, job.sampling())
        : MultilevelMonteCarlo.run(
            model,
            job.space(),
            problem,
            quantities,
            goal.withSampling(job.sampling().withProgress(together(job.console().progress()))));
  }

  final void report(Job job, FieldModel model, ResponseStatistics result) {
    Console console = job.console();
    String description =
        String.join("\n", console.command(), "", "T: " + model, "u: " + job.asked().response());
    write(job.folder(), job.asked().report(result, job.sampling().seed()), description);
    console.line("\n" + MonteCarloReport.text(result, wanted.limits()) + "\n");
    FlowOutput.put(result.outcomes(), wanted.limits(), console);
    if (result instanceof MultilevelMonteCarlo run) {
      describe(run, console);
    }
  }

  private @Nullable Multilevel goal() {
    if (rmse == null) {
      if (maxLevel != null) {
        throw new InvalidInputException(
            "--max-level limits a multilevel run. Add --mlmc RMSE, or leave it out.");
      }
      return null;
    }
    Multilevel goal = Multilevel.of(Numbers.requirePositive("--mlmc", rmse));
    return maxLevel == null ? goal : goal.withMaxLevel(maxLevel);
  }

  /** One bar for all levels, since a run goes back and forth between them many times. */
  private static Progress together(Progress bar) {
    Map<String, Long> finished = new HashMap<>();
    return (task, done, total) -> {
      finished.remove(task);
      long others = finished.values().stream().mapToLong(count -> count).sum();
      finished.put(task, done);
      bar.update("samples on all levels", others + done, others + total);
    };
  }

  private void reserve(OutputFolder folder, QuantityOptions.Asked asked) {
    folder.reserve("solution.vtu", "quantities.csv", "report.html", "{mean,sd,histogram}.png");
    if (!asked.steady().wells().isEmpty()) {
      folder.reserve("site.png");
    }
    if (asked.inTime() != null) {
      folder.reserve("solution.pvd", "drawdown.{csv,png}", "curve.png");
    }
    if (!asked.starts().isEmpty()) {
      folder.reserve("paths.{csv,png}");
    }
    if (rasters.cell != null) {
      folder.reserve("{mean,sd,drawdown}.{tif,asc}");
    }
  }

  private void write(OutputFolder folder, FlowReport report, String description) {
    folder.write(
        path -> {
          Runnable files =
              () -> {
                report.writeData(path);
                rasters.write(path, report.maps());
              };
          if (folder.wantsPlots()) {
            Parallel.together(files, () -> report.writePage(path, description, wanted.limits()));
          } else {
            files.run();
          }
        });
  }

  private void describe(MultilevelMonteCarlo run, Console console) {
    console.put("converged", run.converged());
    console.put("status", run.status().name().toLowerCase(Locale.ROOT));
    console.put("targetRmse", run.tolerance());
    console.put("rmse", run.rmse());
    console.put("bias", run.bias());
    console.put("rates", run.rates());
    console.put("levels", run.levels());
    if (qmc) {
      console.put("gains", run.gains());
    }
    console.put("cost", run.cost());
    if (!run.converged()) {
      console.failAfterResults("The results fall short of the RMSE that --mlmc asks for.");
    }
  }
}
