package org.whittle.cli.internal.options;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.form.Expr;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;
import org.whittle.study.Diffusion;
import org.whittle.study.Well;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that state a steady flow: its mesh, and what lets water in and out. */
public final class AquiferOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Mixin private final SpaceOptions space = new SpaceOptions();
  @Mixin private final OutlineOptions outline = new OutlineOptions();
  @Mixin private final DiffusionOptions diffusion = new DiffusionOptions();

  @Option(
      names = "--head",
      order = 30,
      paramLabel = "TAG=FORMULA",
      description =
          "Fix u on tagged facets. Repeatable. With any --head, --flux or --leak, nothing flows through the rest of the boundary.")
  private List<String> heads = new ArrayList<>();

  @Option(
      names = "--flux",
      order = 31,
      paramLabel = "TAG=FORMULA",
      description =
          "Set exp(T) du/dn, the flow INTO the domain for each unit of boundary. Repeatable.")
  private List<String> fluxes = new ArrayList<>();

  @Option(
      names = "--leak",
      order = 32,
      paramLabel = "TAG=CONDUCTANCE,STAGE",
      description =
          "The inflow CONDUCTANCE (STAGE - u) for each unit of a boundary or an interior river. Both may be formulas. Repeatable.")
  private List<String> leaks = new ArrayList<>();

  @Option(
      names = "--well",
      order = 33,
      paramLabel = "X,Y=RATE",
      description = "A well. RATE is the flow INTO the domain, so pumping is negative. Repeatable.")
  private List<String> wells = new ArrayList<>();

  @Option(
      names = "--wells",
      order = 34,
      paramLabel = "CSV",
      description = "A table of wells, with the columns x, y, rate and perhaps name.")
  private @Nullable Path table;

  @Option(
      names = "--porosity",
      order = 35,
      paramLabel = "N",
      description =
          "For travel times: particles move at -exp(T) grad u / N. A number or a formula (default: 1).")
  private @Nullable String porosity;

  /** The space of the field and the head. */
  public FunctionSpace space(boolean lumped, DataOptions data) {
    if (outline.isGiven()
        && command.root().commandLine().getParseResult().asCommandLineList().stream()
            .anyMatch(line -> line.getParseResult().hasMatchedOption("--mesh"))) {
      throw new InvalidInputException(
          "--mesh and --outline each give the site. Give only one of them.");
    }
    return space.space(outline.mesh(space::mesh, dim -> wells(dim, data), data), lumped);
  }

  /** The steady problem, checked against the space. */
  public Diffusion problem(FunctionSpace V, MethodOptions method, DataOptions data) {
    Mesh mesh = V.mesh();
    Diffusion problem = diffusion.problem(mesh, method).withWells(wells(mesh.gdim(), data));
    for (String text : heads) {
      TagValue head = TagValue.parse("--head", text, "left=1", mesh);
      problem = problem.withHead(head.region(), head.formula());
    }
    for (String text : fluxes) {
      TagValue flux = TagValue.parse("--flux", text, "left=1", mesh);
      problem = problem.withFlux(flux.region(), flux.formula());
    }
    for (String text : leaks) {
      TagValue leak = TagValue.parse("--leak", text, "left=0.5,12", mesh);
      List<Expr> both = leak.formulas();
      if (both.size() != 2) {
        throw InvalidInputException.of(
            "--leak %s needs a conductance and a stage with a comma between them, as in --leak left=0.5,12.",
            text);
      }
      problem = problem.withLeak(leak.region(), both.get(0), both.get(1));
    }
    if (porosity != null) {
      problem = problem.withPorosity(SpaceOptions.formula("--porosity", porosity, mesh));
    }
    var unused = problem.solutionSpace(V);
    return problem;
  }

  /** Whether a well or a leak is given. */
  public boolean hasWellsOrLeaks() {
    return table != null || !wells.isEmpty() || !leaks.isEmpty();
  }

  private List<Well> wells(int dim, DataOptions data) {
    List<Well> all = new ArrayList<>();
    for (String text : wells) {
      String[] parts = text.split("=", -1);
      try {
        if (parts.length != 2) {
          throw new NumberFormatException();
        }
        all.add(Well.of(Double.parseDouble(parts[1]), QuantityOptions.numbers(parts[0])));
      } catch (NumberFormatException e) {
        throw new InvalidInputException(
            "--well " + text + " needs a point and a rate, as in --well 0.5,0.25=-2, which pumps.",
            e);
      }
    }
    if (table != null) {
      all.addAll(Well.read(table, data.coordinateColumns(dim)));
    }
    return all;
  }
}
