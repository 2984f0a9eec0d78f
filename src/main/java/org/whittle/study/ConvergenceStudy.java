package org.whittle.study;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.core.Memory;
import org.whittle.core.Numbers;
import org.whittle.field.FieldModel;
import org.whittle.field.FractionalOperator;
import org.whittle.field.Matern;
import org.whittle.field.Spde;
import org.whittle.mesh.Mesh;
import org.whittle.solve.Norm;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.rates.StudyAnalysis;
import org.whittle.study.internal.rates.StudyJob;

/**
 * A strong-error study: the same white noise drives a field, and the solution that it leads to, on
 * a series of refined meshes and on a finer reference. Whatever is not set suits the mesh: the
 * SPDEs with alpha = d/2 + 0.75, 1 and 1.25, degrees 1 and 2, and the log-normal diffusion.
 * Immutable.
 */
public final class ConvergenceStudy {
  private record Model(double alpha, FieldModel field) {}

  private final Mesh mesh;
  private List<Model> models = List.of();
  private List<Integer> degrees = List.of();
  private String family = "P";
  private Norm norm = Norm.L2;
  private List<Integer> levels = List.of();
  private OptionalInt reference = OptionalInt.empty();
  private List<Integer> fit = List.of();
  private @Nullable Response response = Diffusion.logNormal().forStudy();

  private ConvergenceStudy(Mesh mesh) {
    this.mesh = mesh;
  }

  /** A study whose level 0 is this mesh. */
  public static ConvergenceStudy on(Mesh mesh) {
    return new ConvergenceStudy(mesh);
  }

  public static List<Double> defaultAlphas(int dim) {
    return List.of(dim / 2.0 + 0.75, dim / 2.0 + 1, dim / 2.0 + 1.25);
  }

  /** Adds a field. */
  public ConvergenceStudy withField(Spde model) {
    return withField(2 * model.beta(), model);
  }

  /** Adds a field. */
  public ConvergenceStudy withField(Matern model) {
    return withField(2 * model.beta(mesh.tdim()), model);
  }

  /** Adds any field. Alpha, twice its SPDE's exponent, labels it and gives the theoretical rate. */
  public ConvergenceStudy withField(double alpha, FieldModel model) {
    if (models.stream().anyMatch(other -> other.alpha() == alpha)) {
      throw new InvalidInputException(
          "alpha = " + Numbers.format(alpha) + " is in the study twice. List each once.");
    }
    FractionalOperator.requireAdmissible(alpha / 2, mesh.tdim());
    return change(
        copy ->
            copy.models =
                Stream.concat(models.stream(), Stream.of(new Model(alpha, model))).toList());
  }

  public ConvergenceStudy withDegrees(int... values) {
    return change(copy -> copy.degrees = Arrays.stream(values).distinct().boxed().toList());
  }

  public ConvergenceStudy withFamily(String id) {
    return change(copy -> copy.family = id);
  }

  /** The norm of the errors: L2 unless set, H1 or H10. */
  public ConvergenceStudy withNorm(Norm value) {
    if (!List.of(Norm.L2, Norm.H1, Norm.H10).contains(value)) {
      throw new InvalidInputException(
          "A strong error cannot be measured in " + value + ". Use L2, H1 or H10.");
    }
    return change(copy -> copy.norm = value);
  }

  public ConvergenceStudy withLevels(int first, int last) {
    return change(copy -> copy.levels = List.of(first, last));
  }

  public ConvergenceStudy withReference(int level) {
    return change(copy -> copy.reference = OptionalInt.of(level));
  }

  /** The levels over which the rates are fitted. */
  public ConvergenceStudy withFit(int first, int last) {
    return change(copy -> copy.fit = List.of(first, last));
  }

  /** Your own problem, which must solve on the mesh of the field that it is given. */
  public ConvergenceStudy withSolution(Response value) {
    return change(copy -> copy.response = value.forStudy());
  }

  /** Measures the field alone. */
  public ConvergenceStudy withoutSolution() {
    return change(copy -> copy.response = null);
  }

  /** The levels as given, with the defaults filled in. */
  public StudyPlan plan() {
    return StudyPlan.complete(mesh, Collections.max(degrees()), levels, reference, fit);
  }

  /** 1000, or as few as 64 where the reference is large. */
  public int defaultSamples() {
    double affordable = 8e6 / StudyPlan.nodes(mesh, Collections.max(degrees()), plan().reference());
    return mesh.tdim() == 1 || affordable >= 1000 ? 1000 : Math.max(64, (int) affordable / 64 * 64);
  }

  public StudyResult run() {
    return run(Sampling.of(defaultSamples()));
  }

  public StudyResult run(Sampling sampling) {
    StudyPlan plan = plan();
    degrees().forEach(degree -> FunctionSpace.of(mesh, family, degree));
    // A few blocks of samples for each node, and a factor of some hundred entries.
    Memory.require(
        2000 * StudyPlan.nodes(mesh, Collections.max(degrees()), plan.reference()),
        "A study with reference level " + plan.reference() + " of " + mesh);
    List<Mesh> meshes = Stream.iterate(mesh, Mesh::refine).limit(plan.reference() + 1L).toList();
    StudyAnalysis analysis = new StudyAnalysis(meshes, plan, response, norm);
    for (Model model :
        models.isEmpty()
            ? defaultAlphas(mesh.tdim()).stream()
                .map(alpha -> new Model(alpha, Spde.of(alpha / 2)))
                .toList()
            : models) {
      for (int degree : degrees()) {
        FunctionSpace space = FunctionSpace.of(meshes.get(plan.reference()), family, degree);
        FieldModel field =
            model.field().atLeastAsAccurateAs(analysis.tolerance(model.alpha(), degree));
        StudyJob job = new StudyJob(field, space, response, plan, norm, sampling.seed());
        Tally tally =
            sampling.run("alpha " + Numbers.format(model.alpha()) + ", degree " + degree, job);
        analysis.add(model.alpha(), field, job, tally, sampling);
      }
    }
    return analysis.result(family, sampling);
  }

  private List<Integer> degrees() {
    if (!degrees.isEmpty()) {
      return degrees;
    }
    return mesh.tdim() == 1 || StudyPlan.isAffordable(mesh, 1, 2) ? List.of(1, 2) : List.of(1);
  }

  private ConvergenceStudy change(Consumer<ConvergenceStudy> edit) {
    ConvergenceStudy copy = new ConvergenceStudy(mesh);
    copy.models = models;
    copy.degrees = degrees;
    copy.family = family;
    copy.norm = norm;
    copy.levels = levels;
    copy.reference = reference;
    copy.fit = fit;
    copy.response = response;
    edit.accept(copy);
    return copy;
  }
}
