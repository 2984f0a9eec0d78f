"""examples/Poisson.java in DOLFINx, for the start-up benchmark."""
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

square = mesh.create_unit_square(MPI.COMM_SELF, 32, 32)
space = fem.functionspace(square, ("Lagrange", 2))
u, v, x = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(square)
exact = ufl.sin(ufl.pi * x[0]) * ufl.sin(ufl.pi * x[1])
square.topology.create_connectivity(1, 2)
boundary = fem.locate_dofs_topological(space, 1, mesh.exterior_facet_indices(square.topology))
solution = LinearProblem(
    ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx,
    2 * ufl.pi**2 * exact * v * ufl.dx,
    bcs=[fem.dirichletbc(0.0, boundary, space)],
    petsc_options_prefix="poisson_",
    petsc_options={"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": "cholmod"},
).solve()
print("L2 error =", fem.assemble_scalar(fem.form((solution - exact) ** 2 * ufl.dx)) ** 0.5)
