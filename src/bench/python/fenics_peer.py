"""The benchmark's workloads as a careful FEniCS user would write them.

DOLFINx 0.11 assembles; CHOLMOD (supernodal, on OpenBLAS, through PETSc) factors. Patterns,
symbolic analyses and factors are reused, and right-hand sides are solved in blocks.

    fenics_peer.py assemble  MESH DEGREE
    fenics_peer.py factor    MESH DEGREE
    fenics_peer.py sample    MESH DEGREE SAMPLES SEED
    fenics_peer.py diffusion MESH DEGREE SAMPLES SEED

MESH is square:N, cube:N or a Gmsh file. Each prints one line of JSON with seconds. Imports, the
mesh, form compilation, the spectrum's bound and the figures that check the answer are not counted.
"""
import json
import sys
from math import gamma, pi
from time import perf_counter
from typing import Any, Callable, Sequence

import basix
import basix.ufl
import meshio
import numpy as np
import scipy.linalg
import scipy.sparse as sp
import scipy.sparse.linalg
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import assemble_matrix, assemble_vector
from mpi4py import MPI
from petsc4py import PETSc

BETA, KAPPA, TOLERANCE, BLOCK = {2: 0.75, 3: 0.875}, 10.0, 1e-6, 50
Array = Any
Result = dict[str, float]


def open_mesh(name: str) -> Any:
    kind, _, cells = name.partition(":")
    if kind == "square":
        return mesh.create_unit_square(MPI.COMM_SELF, *[int(cells)] * 2)
    if kind == "cube":
        return mesh.create_unit_cube(MPI.COMM_SELF, *[int(cells)] * 3)
    data = meshio.read(name, "gmsh")
    shape, key, dim = ("tetrahedron", "tetra", 3) if "tetra" in data.cells_dict else ("triangle", "triangle", 2)
    domain = ufl.Mesh(basix.ufl.element("Lagrange", shape, 1, shape=(dim,)))
    return mesh.create_mesh(MPI.COMM_SELF, data.cells_dict[key].astype(np.int64), domain, data.points[:, :dim])


class Problem:
    """A Lagrange space, with the forms that every workload uses."""

    def __init__(self, name: str, degree: int) -> None:
        self.mesh = open_mesh(name)
        self.dim = dim = self.mesh.topology.dim
        self.space = fem.functionspace(self.mesh, ("Lagrange", degree))
        self.a = fem.Function(self.space)
        u, v = ufl.TrialFunction(self.space), ufl.TestFunction(self.space)
        flags = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
        grads = ufl.inner(ufl.grad(u), ufl.grad(v))
        # The nodal interpolant of exp(T) can turn negative above degree 1.
        conductivity = self.a if degree == 1 else ufl.exp(self.a)
        self.mass, self.stiffness, self.weighted, self.flow, self.load = (
            fem.form(f * ufl.dx, jit_options=flags) for f in (u * v, grads, self.a * grads, conductivity * grads, v)
        )
        self.mesh.topology.create_connectivity(dim - 1, dim)
        facets = mesh.exterior_facet_indices(self.mesh.topology)
        self.boundary = fem.locate_dofs_topological(self.space, dim - 1, facets)

    def cell_measures(self) -> Array:
        corners = self.mesh.geometry.x[self.mesh.geometry.dofmaps[0], : self.dim]
        return np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / gamma(self.dim + 1)

    def unit_mass(self) -> Array:
        """The mass matrix of a cell of measure 1."""
        element = self.space.element.basix_element
        points, weights = basix.make_quadrature(element.cell_type, 2 * element.degree)
        values = element.tabulate(0, points)[0, :, :, 0]
        return values.T @ (values * weights[:, None]) / weights.sum()

    def top_eigenvalue(self) -> float:
        """A tight upper bound of the Laplacian's discrete spectrum."""
        k, m = to_scipy(matrix(self.stiffness)), to_scipy(matrix(self.mass))
        start = np.random.default_rng(0).standard_normal((k.shape[0], 1))
        jacobi = sp.diags(1 / m.diagonal())
        return 1.1 * scipy.sparse.linalg.lobpcg(k, start, B=m, M=jacobi, largest=True, maxiter=60)[0][0]


def matrix(form: Any, bcs: Sequence[Any] = ()) -> Any:
    a = assemble_matrix(form, bcs=list(bcs))
    a.assemble()
    return a


def to_scipy(a: Any) -> Any:
    return sp.csr_matrix(a.getValuesCSR()[::-1], shape=a.size)


def reassemble(a: Any, form: Any, bcs: Sequence[Any] = ()) -> None:
    a.zeroEntries()
    assemble_matrix(a, form, bcs=list(bcs))
    a.assemble()


def without_zeros(a: Any) -> tuple[Any, Callable[[], None]]:
    """A copy without the entries that are zero now, and what fills it from the matrix again."""
    starts, columns, values = a.getValuesCSR()
    keep = np.flatnonzero(np.abs(values) > 1e-15 * np.abs(values).max())
    if len(keep) > 0.9 * len(values):
        return a, lambda: None
    kept = values[keep]
    csr = (np.searchsorted(keep, starts).astype(starts.dtype), columns[keep], kept)
    copy = PETSc.Mat().createAIJWithArrays(a.size, csr, comm=MPI.COMM_SELF)

    def refresh() -> None:
        np.take(a.getValuesCSR()[2], keep, out=kept)
        copy.assemble()

    return copy, refresh


def cholesky(a: Any, **options: Any) -> Any:
    for name in ("factor", "nmethods"):
        PETSc.Options().delValue(f"mat_cholmod_{name}")
    for name, value in options.items():
        PETSc.Options().setValue(f"mat_cholmod_{name}", value)
    pc = PETSc.PC().create(MPI.COMM_SELF)
    pc.setType("cholesky")
    pc.setFactorSolverType("cholmod")
    pc.setOperators(a)
    pc.setUp()
    return pc


def partial_fractions(beta: float, low: float, high: float) -> tuple[Array, Array, float]:
    """Shifts s, weights w and constant c with c + sum w / (x + s) = x**-beta to TOLERANCE (AAA)."""
    x = np.geomspace(1, high / low, 4000)
    f, fit, support = x**-beta, np.zeros_like(x), []
    while np.max(np.abs(fit / f - 1)) > TOLERANCE:
        support.append(np.argmax(np.abs(fit / f - 1)))
        rest = np.setdiff1d(np.arange(len(x)), support)
        cauchy = x[support] / (x[rest, None] - x[support])
        loewner = (1 - f[support] / f[rest, None]) * cauchy
        loewner /= np.abs(cauchy).sum(1)[:, None]
        w = np.linalg.svd(loewner, full_matrices=False)[2][-1]
        fit = f.copy()
        fit[rest] = (cauchy @ (w * f[support])) / (cauchy @ w)
    arrow = np.diag(np.r_[0, x[support]])
    arrow[0, 1:], arrow[1:, 0] = w * x[support], 1
    poles = scipy.linalg.eigvals(arrow, np.diag(np.r_[0, np.ones(len(w))]))
    shifts = -poles[np.isfinite(poles)].real
    basis = np.c_[1 / (x[:, None] + shifts), np.ones_like(x)] / f[:, None]
    scale = np.abs(basis).max(0)
    weights = np.linalg.lstsq(basis / scale, np.ones_like(x), rcond=None)[0] / scale
    return shifts * low, weights[:-1] * low ** (1 - beta), weights[-1] * low**-beta


def sampler(problem: Problem, top: float, seed: int) -> tuple[Callable[[int], Array], int]:
    """Returns draw(count): samples of (KAPPA^2 - Laplace)^beta (tau T) = W, Neumann, Matern sigma 1."""
    m, k, dim = matrix(problem.mass), matrix(problem.stiffness), problem.dim
    shifts, weights, constant = partial_fractions(BETA[dim], KAPPA**2, KAPPA**2 + top)
    factors = []
    for shift in shifts:
        a = k.copy()
        a.axpy(KAPPA**2 + shift, m, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        factors.append((cholesky(a), a))
    factors.append((cholesky(m), m))
    nu = 2 * BETA[dim] - dim / 2
    tau = (gamma(nu) / (gamma(nu + dim / 2) * (4 * pi) ** (dim / 2) * KAPPA ** (2 * nu))) ** 0.5
    weights = np.r_[weights, constant] / tau

    dofs = problem.space.dofmap.list.ravel()
    scatter = sp.csr_matrix((np.ones(dofs.size), (dofs, np.arange(dofs.size))))
    local = sp.kron(sp.diags(np.sqrt(problem.cell_measures())), np.linalg.cholesky(problem.unit_mass()))
    root_mass = (scatter @ local).tocsr()
    rng = np.random.Generator(np.random.SFC64(seed))

    def draw(count: int) -> Array:
        noise = np.asfortranarray(root_mass @ rng.standard_normal((dofs.size, count)))
        b = PETSc.Mat().createDense(noise.shape, array=noise, comm=MPI.COMM_SELF)
        x, total = b.duplicate(), np.zeros_like(noise)
        for (pc, _), weight in zip(factors, weights):
            pc.getFactorMatrix().matSolve(b, x)
            total += weight * x.getDenseArray()
        return total

    return draw, len(factors)


def best_of(runs: int, action: Callable[[], Any]) -> float:
    times = []
    for _ in range(runs):
        start = perf_counter()
        action()
        times.append(perf_counter() - start)
    return min(times)


def assemble(problem: Problem) -> Result:
    """The answer is the matrix's Frobenius norm, which no numbering changes."""
    problem.a.interpolate(lambda x: 1 + x[0])
    a = matrix(problem.weighted)
    return {"again": best_of(5, lambda: reassemble(a, problem.weighted)), "answer": a.norm()}


def factor(problem: Problem) -> Result:
    """The answer is b . A^-1 b, with b the nodes' first coordinates."""
    a = matrix(problem.stiffness)
    a.axpy(1.0, matrix(problem.mass))
    start = perf_counter()
    pc = cholesky(a)
    first = perf_counter() - start
    b, x = a.createVecs()
    b.array[:] = problem.space.tabulate_dof_coordinates()[:, 0]
    pc.apply(b, x)
    return {"first": first, "again": best_of(3, lambda: (a.scale(1.5), pc.setUp())), "answer": x.dot(b)}


def blocks(samples: int) -> list[int]:
    return [min(BLOCK, samples - done) for done in range(0, samples, BLOCK)]


def estimate(values: Sequence[float], seconds: float, solves: int) -> Result:
    error = np.std(values, ddof=1) / np.sqrt(len(values))
    return {"total": seconds, "solves": solves, "answer": float(np.mean(values)), "standardError": error}


def sample(problem: Problem, samples: int, seed: int) -> Result:
    """The answer is the mean of the squared L2 norm."""
    top, mass, norms, unclocked = problem.top_eigenvalue(), to_scipy(matrix(problem.mass)), [], 0.0
    start = perf_counter()
    draw, solves = sampler(problem, top, seed)
    for count in blocks(samples):
        fields = draw(count)
        pause = perf_counter()
        norms.extend((fields * (mass @ fields)).sum(0))
        unclocked += perf_counter() - pause
    return estimate(norms, perf_counter() - start - unclocked, solves)


def diffusion(problem: Problem, samples: int, seed: int) -> Result:
    """-div(exp(T) grad u) = 1, u = 0 on the boundary. The answer is the mean of u's integral."""
    top, nodal = problem.top_eigenvalue(), problem.space.element.basix_element.degree == 1
    start = perf_counter()
    draw, solves = sampler(problem, top, seed)
    bcs = [fem.dirichletbc(PETSc.ScalarType(0), problem.boundary, problem.space)]
    problem.a.x.array[:] = np.random.default_rng(0).uniform(1, 2, problem.a.x.array.size)
    a, b = matrix(problem.flow, bcs), assemble_vector(problem.load)
    b.array[problem.boundary] = 0
    # Refactoring a small 2D system is fastest with the simplicial code and nested dissection.
    small = problem.dim == 2 and a.size[0] <= 20_000
    # On a grid, linear elements leave zeros off the axes, whatever the conductivity.
    system, refresh = without_zeros(a)
    pc = cholesky(system, factor="simplicial" if small else "supernodal", nmethods=4)
    u, integrals = b.duplicate(), []
    for count in blocks(samples):
        for field in draw(count).T:
            problem.a.x.array[:] = np.exp(field) if nodal else field
            reassemble(a, problem.flow, bcs)
            refresh()
            pc.setUp()
            pc.apply(b, u)
            integrals.append(u.dot(b))
    return estimate(integrals, perf_counter() - start, solves)


if __name__ == "__main__":
    workloads: dict[str, Callable[..., Result]] = {
        "assemble": assemble, "factor": factor, "sample": sample, "diffusion": diffusion
    }
    result = workloads[sys.argv[1]](Problem(sys.argv[2], int(sys.argv[3])), *map(int, sys.argv[4:]))
    print(json.dumps(result))
