package org.whittle.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.core.ComputationException;
import org.whittle.core.InvalidInputException;
import org.whittle.field.Matern;
import org.whittle.field.SpdeField;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Region;
import org.whittle.space.FunctionSpace;
import org.whittle.study.internal.flow.DiffusionData;

class DiffusionTest {
  private static final List<String> SIDES = List.of("left", "right", "bottom", "top");

  private static double inflow(Diffusion problem, Region where, FeFunction field) {
    return problem.fluxThrough(where).of(field, problem.solve(field));
  }

  private static FeFunction field(Mesh mesh, int degree, String formula) {
    return interpolate(expression(mesh, formula), functionSpace(mesh, "P", degree));
  }

  /** A rectangle 2 by 1, or a box 2 by 1 by 1, whose sides have facets of different sizes. */
  private static Mesh box(int dim) {
    return dim == 2 ? rectangleMesh(0, 0, 2, 1, 3, 5) : boxMesh(0, 0, 0, 2, 1, 1, 2, 3, 4);
  }

  @ParameterizedTest
  @CsvSource({"2,1", "2,3", "3,1", "3,2"})
  void fluxIsExactForALinearHeadWhereHeadsMeet(int dim, int degree) {
    Mesh mesh = box(dim);
    Diffusion problem =
        logNormalDiffusion()
            .withHead(onBoundary(), expression(mesh, "7 + 3*x - 5*x[" + (dim - 1) + "]"));
    FeFunction field = field(mesh, degree, "ln(2)");
    assertThat(
            SIDES.stream().mapToDouble(side -> inflow(problem, onBoundary(side), field)).toArray())
        .containsExactly(new double[] {-6, 6, 20, -20}, within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({"1,POINTWISE", "2,POINTWISE", "1,NODAL"})
  void flowsBalanceTheSourceOnARoughField(int degree, Diffusion.Coefficient coefficient) {
    Mesh mesh = box(2);
    Diffusion problem =
        logNormalDiffusion()
            .withCoefficient(coefficient)
            .withSource(expression(mesh, "x*y"))
            .withHead(onBoundary("left"), expression(mesh, "y"))
            .withHead(onBoundary("bottom"), 0)
            .withFlux(onBoundary("top"), expression(mesh, "3*x^2"));
    FeFunction field =
        matern(0.5, 2).withSigma(2).on(functionSpace(mesh, "P", degree)).sample(1, 0);
    double[] flows =
        SIDES.stream().mapToDouble(side -> inflow(problem, onBoundary(side), field)).toArray();
    assertThat(flows[1]).isZero();
    assertThat(flows[3]).isCloseTo(8, within(1e-12));
    assertThat(Arrays.stream(flows).sum()).isCloseTo(-1, within(1e-10));
    assertThat(inflow(problem, onBoundary(), field)).isCloseTo(-1, within(1e-10));
    assertThat(inflow(problem, onBoundary(x -> x[1] == 1 && x[0] < 0.7), field))
        .isCloseTo(8.0 / 27, within(1e-12));
  }

  @Test
  void fluxConvergesQuadraticallyBesideACorner() {
    double[] errors = new double[2];
    for (int k = 0; k < 2; k++) {
      Mesh mesh = unitSquareMesh(16 << k, 16 << k);
      // u = exp(x) sin(y + 1) has -div(exp(x) grad u) = -exp(x) u.
      Diffusion problem =
          logNormalDiffusion()
              .withSource(expression(mesh, "-exp(2*x)*sin(y + 1)"))
              .withHead(onBoundary(), expression(mesh, "exp(x)*sin(y + 1)"));
      errors[k] =
          inflow(problem, onBoundary("right"), field(mesh, 1, "x"))
              - Math.exp(2) * (Math.cos(1) - Math.cos(2));
    }
    assertThat(Math.abs(errors[1])).isLessThan(0.01).isLessThan(Math.abs(errors[0]) / 3.3);
  }

  @Test
  void aPositiveFluxRaisesTheHeadAndTheSourceIsThenZero() {
    Mesh mesh = unitIntervalMesh(40);
    Diffusion problem =
        logNormalDiffusion().withFlux(onBoundary("left"), 3).withHead(onBoundary("right"), 10);
    FeFunction field = field(mesh, 2, "x");
    assertThat(problem.solve(field).at(0)).isCloseTo(10 + 3 * (1 - Math.exp(-1)), within(1e-7));
    assertThat(inflow(problem, onBoundary("left"), field)).isCloseTo(3, within(1e-12));
    assertThat(inflow(problem, onBoundary("right"), field)).isCloseTo(-3, within(1e-8));
  }

  @Test
  void dataMayBeFunctionsOnACoarserMesh() {
    Mesh coarse = unitSquareMesh(2, 2);
    Diffusion problem =
        logNormalDiffusion()
            .withHead(onBoundary("left"), field(coarse, 1, "y"))
            .withFlux(onBoundary("right"), field(coarse, 2, "3*y^2"))
            .withSource(field(coarse, 1, "4*x"));
    FeFunction field = field(refine(coarse), 1, "x*y");
    assertThat(problem.solve(field).at(0, 0.25)).isCloseTo(0.25, within(1e-12));
    assertThat(inflow(problem, onBoundary("right"), field)).isCloseTo(1, within(1e-10));
    assertThat(inflow(problem, onBoundary("left"), field)).isCloseTo(-3, within(1e-10));
  }

  @Test
  void anInteriorDrainTakesTheFlowFromBothSides() {
    Mesh mesh =
        Mesh.builder(1, new double[] {0, 1, 2, 3}, 1, new int[] {0, 1, 1, 2, 2, 3})
            .tagEntities(0, 5, "drain", new int[] {1})
            .build();
    FeFunction field = field(mesh, 1, "0");
    Diffusion plain = logNormalDiffusion().withHead(onBoundary(), 2);
    assertThat(inflow(plain.withHead(onBoundary("drain"), 0), onBoundary(5), field))
        .isCloseTo(-3, within(1e-12));
    assertThatThrownBy(() -> plain.fluxThrough(onBoundary(5)).check(field.space()))
        .hasMessageContaining("interior");
  }

  @Test
  void aPieceWithoutAHeadIsAMistakeAndNotAFailedSample() {
    Mesh mesh = Mesh.builder(1, new double[] {0, 1, 2, 3}, 1, new int[] {0, 1, 2, 3}).build();
    Diffusion problem = logNormalDiffusion().withHead(onBoundary(x -> x[0] == 0), 1);
    assertThatThrownBy(
            () ->
                monteCarlo(
                    matern(0.5, 9),
                    functionSpace(mesh, "P", 1),
                    problem,
                    Quantity.integral(),
                    sampling(4)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("the one at (2) has no head");
  }

  @Test
  void aFaultInALaterSampleNamesIt() {
    FunctionSpace V = functionSpace(unitIntervalMesh(16), "P", 1);
    Matern model = matern(0.5, 1);
    double fatal = model.on(V).sample(1, 37).value(3);
    Response response =
        field ->
            solve(
                trialFunction(V).times(testFunction(V)).times(dx),
                ln(abs(field.minus(field.value(3) == fatal ? field : constant(99))))
                    .times(testFunction(V))
                    .times(dx));
    assertThatThrownBy(() -> monteCarlo(model, V, response, Quantity.integral(), sampling(64)))
        .isInstanceOf(ComputationException.class)
        .hasMessageStartingWith("Sample 37 failed");
  }

  @Test
  void quantilesAndHistogramAreThoseOfTheNormalLaw() {
    FunctionSpace V = functionSpace(unitIntervalMesh(8), "P", 1);
    SpdeField field = matern(0.5, 2).withMean(3).on(V);
    double sd = Math.sqrt(field.covarianceWith(0.5).at(0.5));
    Outcome outcome =
        monteCarlo(space -> field, V, sample -> sample, Quantity.valueAt(0.5), sampling(20_000))
            .outcomes()
            .get(0);
    // Four standard errors of the 95% quantile.
    assertThat(outcome.quantile(0.95)).isCloseTo(3 + 1.6449 * sd, within(0.06 * sd));
    assertThat(outcome.quantile(0.25)).isCloseTo(3 - 0.6745 * sd, within(0.06 * sd));
    Outcome.Histogram bins = outcome.histogram();
    var law = new org.apache.commons.math3.distribution.NormalDistribution(3, sd);
    for (int i = 0; i < bins.shares().size(); i++) {
      assertThat(bins.shares().get(i))
          .isCloseTo(law.probability(bins.edges().get(i), bins.edges().get(i + 1)), within(0.007));
    }
  }

  @Test
  void aFluxAcceptsOnesOwnFormOnlyIfItIsTheSameProblem() {
    FunctionSpace V = functionSpace(unitSquareMesh(8, 8), "P", 1);
    FeFunction field = field(V.mesh(), 1, "x*y");
    var v = testFunction(V);
    FeFunction own =
        solve(
            exp(field).times(inner(grad(trialFunction(V)), grad(v))).times(dx),
            v.times(dx),
            dirichletBC(V, 0, onBoundary()));
    Diffusion flow = logNormalDiffusion().withHead(onBoundary(), 0);
    assertThat(flow.withSource(1).fluxThrough(onBoundary()).of(field, own))
        .isCloseTo(-1, within(1e-12));
    for (Diffusion other :
        List.of(flow, logNormalDiffusion().withSource(1).withHead(onBoundary("left"), 0))) {
      assertThatThrownBy(
              () ->
                  monteCarlo(
                      spde(1), V, T -> own, other.fluxThrough(onBoundary("top")), sampling(2)))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("does not solve it");
    }
  }

  @Test
  void aSpaceDoesNotKeepEveryProblemThatWasSolvedOnIt() {
    FunctionSpace V = functionSpace(unitSquareMesh(4, 4), "P", 1);
    List<WeakReference<DiffusionData>> data = new ArrayList<>();
    for (int run = 0; run < 20; run++) {
      Diffusion flow = logNormalDiffusion().withSource(run);
      monteCarlo(spde(1), V, flow, flow.fluxThrough(onBoundary()), sampling(2));
      data.add(new WeakReference<>(flow.on(V)));
    }
    System.gc();
    assertThat(data).filteredOn(each -> each.get() != null).hasSizeLessThan(6);
    assertThat(V.dim()).as("the space, which is still in use").isEqualTo(25);
  }
}
