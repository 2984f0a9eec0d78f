<?xml version="1.0" encoding="UTF-8"?>
<?eclipse version="3.4"?>
<plugin id="org.whittle" name="Whittle" version="${project.version}">

  <extension-point id="org.whittle.mesh" name="Meshes and their files" interface="org.whittle.mesh.MeshSource"/>
  <extension-point id="org.whittle.element" name="Finite element families" interface="org.whittle.element.ElementFamily"/>
  <extension-point id="org.whittle.assembler" name="Forms to numbers, vectors and matrices" interface="org.whittle.assembly.Assembler"/>
  <extension-point id="org.whittle.boundaryCondition" name="Ways to impose Dirichlet conditions" interface="org.whittle.assembly.ConstraintMethod"/>
  <extension-point id="org.whittle.transfer" name="Ways to bring a function into a space" interface="org.whittle.solve.Transfer"/>
  <extension-point id="org.whittle.solver" name="Linear solvers" interface="org.whittle.linalg.LinearSolver"/>
  <extension-point id="org.whittle.command" name="Commands" interface="org.whittle.cli.Subcommand"/>

  <!-- The points of the SPDE part -->
  <extension-point id="org.whittle.fieldModel" name="Kinds of random field" interface="org.whittle.field.FieldFamily"/>
  <extension-point id="org.whittle.fractionalPower" name="Rational approximations of lambda^-beta" interface="org.whittle.rational.FractionalPower"/>
  <extension-point id="org.whittle.executor" name="Where Monte Carlo samples run" interface="org.whittle.study.SampleExecutor"/>

  <extension point="org.whittle.mesh">
    <mesh id="interval" class="org.whittle.mesh.internal.UnitGridSource$Interval" description="interval:N"/>
    <mesh id="square" class="org.whittle.mesh.internal.UnitGridSource$Square" description="square:N"/>
    <mesh id="cube" class="org.whittle.mesh.internal.UnitGridSource$Cube" description="cube:N"/>
    <mesh id="quads" yields="true" class="org.whittle.mesh.internal.UnitGridSource$Quads" description="quads:N"/>
    <mesh id="hexes" yields="true" class="org.whittle.mesh.internal.UnitGridSource$Hexes" description="hexes:N"/>
    <mesh id="exact" yields="true" class="org.whittle.io.internal.FileSource$Exact" description="exact:FILE"/>
    <mesh id="gmsh" class="org.whittle.io.internal.FileSource$Gmsh" description="Gmsh (.msh)"/>
    <mesh id="dolfin" class="org.whittle.io.internal.FileSource$Dolfin" description="DOLFIN XML (.xml, .xml.gz)"/>
    <mesh id="xdmf" class="org.whittle.io.internal.FileSource$Xdmf" description="XDMF (.xdmf, .xmf)"/>
    <mesh id="vtu" class="org.whittle.io.internal.FileSource$Vtu" description="VTK XML (.vtu, .pvtu, .vtp)"/>
    <mesh id="vtk" class="org.whittle.io.internal.FileSource$Vtk" description="legacy VTK (.vtk)"/>
  </extension>

  <extension point="org.whittle.element">
    <element id="P" class="org.whittle.element.internal.Lagrange" description="Continuous Lagrange, equispaced nodes"/>
    <element id="DG" class="org.whittle.element.internal.DiscontinuousLagrange" description="Discontinuous Lagrange, from degree 0"/>
    <element id="KMV"  class="org.whittle.element.internal.MassLumped" description="Mass-lumped: its nodes form a positive quadrature rule"/>
    <element id="KMV23" class="org.whittle.element.internal.MassLumped$With23Nodes" description="As KMV, with the 23-node tetrahedron at degree 2"/>
    <element id="RT" yields="true" class="org.whittle.element.internal.VectorFamily$RaviartThomas" description="Raviart-Thomas, in H(div), from degree 1"/>
    <element id="BDM" yields="true" class="org.whittle.element.internal.VectorFamily$BrezziDouglasMarini" description="Brezzi-Douglas-Marini, in H(div)"/>
    <element id="N1curl" yields="true" class="org.whittle.element.internal.VectorFamily$Nedelec" description="Nedelec's first kind, in H(curl), from degree 1"/>
    <element id="CR" yields="true" class="org.whittle.element.internal.CrouzeixRaviart" description="Nonconforming linear, with nodes at facet midpoints"/>
    <element id="R" yields="true" class="org.whittle.element.internal.Real" description="One number for the whole mesh"/>
  </extension>

  <extension point="org.whittle.assembler">
    <assembler id="tuned" class="org.whittle.assembly.internal.TunedAssembler" description="Compiled forms on blocks of cells, threaded (default)"/>
    <assembler id="plain" class="org.whittle.assembly.internal.PlainAssembler" description="Quadrature cell by cell, for comparison"/>
  </extension>

  <extension point="org.whittle.boundaryCondition">
    <boundaryCondition id="elimination" class="org.whittle.assembly.internal.SymmetricElimination" description="Symmetric elimination (default)"/>
  </extension>

  <extension point="org.whittle.transfer">
    <transfer id="project" class="org.whittle.solve.internal.Projection" description="L2 projection"/>
    <transfer id="interpolate" class="org.whittle.solve.internal.Interpolation" description="Nodal interpolation"/>
    <transfer id="nearest" class="org.whittle.solve.internal.Interpolation$Nearest" description="Interpolation that fills nodes outside the function's mesh with the nearest value"/>
  </extension>

  <extension point="org.whittle.solver">
    <!-- direct -->
    <solver id="cholesky" class="org.whittle.linalg.internal.direct.CholeskySolver" description="Sparse Cholesky, for symmetric positive definite matrices"/>
    <solver id="lu" class="org.whittle.linalg.internal.direct.LuSolver" description="Sparse LU with pivoting, for any nonsingular matrix"/>

    <!-- iterative -->
    <solver id="auto" class="org.whittle.linalg.internal.choice.AutoSolver" description="Cholesky, LU or multigrid, as suits the matrix and the heap (default)"/>
    <solver id="multigrid" class="org.whittle.linalg.internal.multigrid.MultigridSolver" description="Conjugate gradients with smoothed-aggregation multigrid"/>
    <solver id="cg" class="org.whittle.linalg.internal.multigrid.KrylovSolver$ConjugateGradients" description="MTJ's conjugate gradients with SSOR"/>
    <solver id="gmres" class="org.whittle.linalg.internal.multigrid.KrylovSolver$Gmres" description="MTJ's GMRES with ILU(0)"/>
    <solver id="bicgstab" class="org.whittle.linalg.internal.multigrid.KrylovSolver$BiCgStab" description="MTJ's BiCGstab with ILU(0)"/>
  </extension>

  <extension point="org.whittle.command">
    <command id="compare" class="org.whittle.cli.internal.commands.CompareCommand" description="Compares a function's projection with its interpolant, by degree and level."/>
    <command id="mesh" class="org.whittle.cli.internal.commands.MeshCommand" description="Describes and checks a mesh, and converts, refines or draws it."/>
    <command id="run" class="org.whittle.cli.internal.commands.RunCommand" description="Compiles and runs a Java script."/>
    <command id="shell" class="org.whittle.cli.internal.commands.ShellCommand" description="Opens JShell with Whittle's imports in place."/>
    <command id="plugins" class="org.whittle.cli.internal.commands.PluginsCommand" description="Lists the extension points and their extensions."/>

    <!-- The SPDE part -->
    <command id="study" class="org.whittle.cli.internal.spde.StudyCommand" description="Measures the strong convergence rates of a field T and of the diffusion's solution u."/>
    <command id="sample" class="org.whittle.cli.internal.spde.SampleCommand" description="Draws Gaussian fields, and writes their mean, their variance and the first few."/>
    <command id="diffusion" class="org.whittle.cli.internal.spde.DiffusionCommand" description="Runs plain or multilevel Monte Carlo for -div(exp(T) grad u) = f with a Gaussian field T."/>
    <command id="invert" yields="true" class="org.whittle.cli.internal.spde.InvertCommand" description="Calibrates the diffusion's field T to observed heads, with error bars."/>
    <command id="reproduce" class="org.whittle.cli.internal.spde.ReproduceCommand" description="Repeats a published experiment, and sets its results beside the published ones."/>
    <command id="covariance" class="org.whittle.cli.internal.spde.CovarianceCommand" description="Computes a discrete field's covariance without sampling, beside the Matern one."/>
    <command id="precision" class="org.whittle.cli.internal.spde.PrecisionCommand" description="Writes a Markov field's sparse precision matrix as Matrix Market, for R or SciPy."/>
    <command id="kl" class="org.whittle.cli.internal.spde.KlCommand" description="Solves -Laplace u = f with a Gaussian source f for u's Karhunen-Loeve expansion."/>
    <command id="krige" class="org.whittle.cli.internal.spde.KrigeCommand" description="Conditions a Matern field on measurements, and maps its mean and standard deviation."/>
  </extension>

  <extension point="org.whittle.fieldModel">
    <fieldModel id="matern" class="org.whittle.field.internal.Families$OfMatern" description="Matern, by --nu and --range"/>
    <fieldModel id="spde" class="org.whittle.field.internal.Families$OfSpde" description="The SPDE itself, by --alpha or --beta"/>
    <fieldModel id="polynomial" class="org.whittle.field.internal.Families$OfPolynomial" description="Markov, by --polynomial"/>
    <fieldModel id="covariance" class="org.whittle.field.internal.Families$OfCovariance" description="Karhunen-Loeve, by --covariance"/>
  </extension>

  <extension point="org.whittle.fractionalPower">
    <fractionalPower id="best" class="org.whittle.rational.internal.BestApproximation" description="Minimax in relative error, with the fewest poles for the tolerance (default)"/>
    <fractionalPower id="clenshaw-lord" class="org.whittle.rational.internal.ClenshawLordMethod" description="Chebyshev-Pade approximant of a fixed order"/>
    <fractionalPower id="sinc" class="org.whittle.rational.internal.SincQuadrature" description="Sinc quadrature, its step calibrated to the mesh"/>
  </extension>

  <extension point="org.whittle.executor">
    <executor id="threads" class="org.whittle.study.internal.ThreadExecutor" description="The cores of this machine (default)"/>
    <executor id="spark" class="org.whittle.study.internal.SparkBridge" description="Apache Spark, with --spark MASTER"/>
  </extension>
</plugin>
