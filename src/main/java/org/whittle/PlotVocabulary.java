package org.whittle;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.whittle.form.Expr;
import org.whittle.form.FeFunction;
import org.whittle.mesh.Mesh;
import org.whittle.report.DegreePlot;
import org.whittle.report.Picture;
import org.whittle.solve.Norm;
import org.whittle.space.FunctionSpace;
import org.whittle.study.DegreeStudy;

/**
 * The words of {@link Whittle} for convergence tables and plots.
 *
 * @hidden
 */
public abstract class PlotVocabulary extends FieldVocabulary {
  PlotVocabulary() {}

  /**
   * The errors of a solution, and of the exact one's projection and interpolant, for Lagrange
   * elements of each degree on {@code levels} meshes: the given one and its refinements. In the
   * solver, {@code f.on(V.mesh())} brings a formula to the mesh of the space V.
   */
  public static DegreeStudy convergenceTable(
      Mesh mesh,
      Expr exact,
      Function<FunctionSpace, FeFunction> solver,
      int levels,
      int... degrees) {
    return DegreeStudy.run(mesh, "P", exact, solver, levels, degrees);
  }

  /** The same in these norms, in place of L2 and H10. */
  public static DegreeStudy convergenceTable(
      Mesh mesh,
      Expr exact,
      Function<FunctionSpace, FeFunction> solver,
      List<Norm> norms,
      int levels,
      int... degrees) {
    return DegreeStudy.run(mesh, "P", exact, solver, norms, levels, degrees);
  }

  /**
   * The errors of a function's projection and interpolant in L2, H1 and LINF, for Lagrange elements
   * of each degree on {@code levels} meshes: the given one and its refinements.
   */
  public static DegreeStudy convergenceTable(Mesh mesh, Expr f, int levels, int... degrees) {
    return DegreeStudy.compare(mesh, "P", f, 0, levels - 1, degrees);
  }

  /** Writes a {@link Picture} of the function, titled with the file's name. */
  public static void plot(String pngFile, FeFunction function) {
    Picture.of(stem(pngFile), function).write(Path.of(pngFile));
  }

  /** Writes a {@link Picture} of the cells and tags, titled with the file's name. */
  public static void plot(String pngFile, Mesh mesh) {
    Picture.of(stem(pngFile), mesh).write(Path.of(pngFile));
  }

  /** Writes a {@link DegreePlot}. */
  public static void plot(String pngFile, DegreeStudy table) {
    DegreePlot.of(table).write(Path.of(pngFile));
  }

  private static String stem(String pngFile) {
    return String.valueOf(Path.of(pngFile).getFileName()).replaceFirst("(?i)\\.png$", "");
  }
}
