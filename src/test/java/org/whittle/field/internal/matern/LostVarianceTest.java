package org.whittle.field.internal.matern;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.whittle.Whittle.*;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.whittle.TestMeshes;
import org.whittle.core.Notices;
import org.whittle.element.QuadratureRule;
import org.whittle.field.Boundary;
import org.whittle.field.CovarianceFunction;
import org.whittle.field.FieldModel;
import org.whittle.field.GaussianField;
import org.whittle.field.KarhunenLoeve;
import org.whittle.field.Markov;
import org.whittle.field.Matern;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/** The notice's share against the discrete field's variance, integrated exactly over the mesh. */
class LostVarianceTest {
  private static String check(FieldModel model, FunctionSpace space, double variance) {
    List<String> notices = new ArrayList<>();
    var field = (GaussianField) Notices.redirect(notices::add, () -> model.on(space));
    Mesh mesh = space.mesh();
    QuadratureRule rule = QuadratureRule.of(mesh.tdim(), 2 * space.degree());
    List<double[]> points = new ArrayList<>();
    for (int k = 0; k < mesh.numCells() * rule.size(); k++) {
      points.add(mesh.point(k / rule.size(), rule.point(k % rule.size())));
    }
    double[] values = field.variancesAt(points).values();
    double lost = 1;
    for (int k = 0; k < values.length; k++) {
      double weight = mesh.cellMeasure(k / rule.size()) * rule.weight(k % rule.size());
      lost -= weight * values[k] / mesh.measure() / variance;
    }
    Matcher share = Pattern.compile("loses about (\\d+)% of the variance").matcher("" + notices);
    assertThat(share.find()).as("a notice for the share %s", lost).isEqualTo(lost > 0.1);
    if (lost > 0.1) {
      assertThat(Double.parseDouble(share.group(1))).isCloseTo(100 * lost, within(3.0));
    }
    return notices.toString();
  }

  @ParameterizedTest
  @CsvSource({
    "square:16, 1, 0.1, 0.5",
    "square:16, 1, 0.5, 0.5",
    "square:16, 1, 0.5, 1",
    "square:8, 1, 10, 0.3",
    "square:12, 1, 1, 0.03",
    "square:6, 2, 0.5, 0.5",
    "square:6, 2, 1, 0.6",
    "interval:20, 1, 0.25, 0.3",
    "interval:20, 1, 2, 0.3",
    "interval:3, 10, 1, 0.05",
    "cube:2, 1, 0.5, 1"
  })
  void onGrids(String mesh, int degree, double nu, double range) {
    check(matern(nu, range).withSigma(3), functionSpace(readMesh(mesh), "P", degree), 9);
  }

  @Test
  void onAnIrregularMeshAndWithALumpedMass() {
    var V = functionSpace(TestMeshes.irregular(2, 12, 1), "P", 1);
    check(matern(1, 0.4), V, 1);
    check(matern(1, 2), V, 1);
    check(Markov.of(matern(1, 0.3)), V, 1);
    check(Markov.of(matern(1, 0.15)), functionSpace(unitSquareMesh(12, 12), "P", 1), 1);
  }

  @Test
  void betweenTheNodesOfAnExpansion() {
    var V = functionSpace(unitSquareMesh(6, 6), "P", 1);
    check(KarhunenLoeve.of(CovarianceFunction.exponential(0.3)), V, 1);
    check(KarhunenLoeve.of(CovarianceFunction.exponential(2)), V, 1);
  }

  @Test
  void theWayOutWorks() {
    Mesh mesh = unitSquareMesh(8, 8);
    assertThat(check(matern(1, 0.5), functionSpace(mesh, "P", 1), 1)).contains("2 times smaller");
    assertThat(check(matern(1, 0.5), functionSpace(mesh.refine(), "P", 1), 1)).isEqualTo("[]");
    Matern skew = matern(1, 2).withAnisotropy(5, 135);
    assertThat(check(skew, functionSpace(mesh, "P", 1), 1)).contains("Raise the degree");
    assertThat(check(skew, functionSpace(mesh, "P", 3), 1)).isEqualTo("[]");
  }

  /** The mean variance on the unit interval is the sum of the eigenvalues to the power -2 beta. */
  @ParameterizedTest
  @CsvSource({"DIRICHLET, 0, 8", "DIRICHLET, 0, 32", "NEUMANN, 10, 12", "NEUMANN, 0.5, 3"})
  void wallsAreNoLoss(Boundary boundary, double kappa, int cells) {
    double variance = 0;
    for (int k = boundary == Boundary.DIRICHLET ? 1 : 0; k < 100_000; k++) {
      variance += 1 / (kappa * kappa + Math.pow(k * Math.PI, 2));
    }
    check(
        spde(0.5).withKappa(kappa).withBoundary(boundary),
        functionSpace(unitIntervalMesh(cells), "P", 1),
        variance);
  }
}
