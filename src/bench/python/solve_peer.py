#!/usr/bin/env python3
"""One problem from mesh to answer in DOLFINx 0.11, on any number of MPI ranks.

    solve_peer.py poisson|elasticity|darcy|stokes|newton CELLS DEGREE

The solids take conjugate gradients to 1e-10, with BoomerAMG or with GAMG and the rigid motions.
The others take MUMPS: L D L^T where they are symmetric, and LU with one analysis in Newton's method.
It prints JSON: the seconds without imports, all ranks' memory, and the work of the load.
A first run, of any size, compiles the forms.
"""
import json
import resource
import sys
from itertools import combinations
from time import perf_counter
from typing import Any, Callable

import numpy as np
from basix.ufl import element, mixed_element
from dolfinx import fem, la, mesh
from dolfinx.fem.petsc import assemble_matrix, assemble_vector, create_matrix, set_bc
from mpi4py import MPI
from petsc4py import PETSc
from ufl import SpatialCoordinate, TestFunction, TestFunctions, TrialFunction, TrialFunctions
from ufl import derivative, div, dot, dx, grad, inner, split, sym

WORLD = MPI.COMM_WORLD
BOOMER = {"strong_threshold": 0.5, "coarsen_type": "HMIS", "interp_type": "ext+i", "P_max": 4}
ITERATE: dict[str, Any] = {"ksp_type": "cg", "ksp_rtol": 1e-10}
MUMPS: dict[str, Any] = {"ksp_type": "preonly", "pc_factor_mat_solver_type": "mumps", "mat_mumps_icntl_14": 60}


def compiled(form: Any) -> Any:
    return fem.form(form, jit_options={"cffi_extra_compile_args": ["-O3", "-march=native"]})


def vector(form: Any, bcs: list[Any]) -> Any:
    b = assemble_vector(form)
    b.ghostUpdate(addv=PETSc.InsertMode.ADD, mode=PETSc.ScatterMode.REVERSE)
    set_bc(b, bcs)
    return b


def solver(matrix: Any, options: dict[str, Any]) -> Any:
    for name, value in options.items():
        PETSc.Options().setValue(name, value)
    ksp = PETSc.KSP().create(WORLD)
    ksp.setOperators(matrix)
    ksp.setErrorIfNotConverged(True)
    ksp.setFromOptions()
    return ksp


def linear(a: Any, load: Any, bcs: list[Any], options: dict[str, Any], modes: Any = None) -> float:
    matrix = assemble_matrix(compiled(a), bcs=bcs)
    matrix.assemble()
    if modes:
        matrix.setNearNullSpace(modes)
    b, x = vector(compiled(load), bcs), matrix.createVecRight()
    solver(matrix, options).solve(b, x)
    return float(x.dot(b))


def facets(domain: Any, where: Callable[[Any], Any]) -> Any:
    return mesh.locate_entities_boundary(domain, domain.topology.dim - 1, where)


def rigid_motions(space: Any) -> Any:
    x = space.tabulate_dof_coordinates()
    modes = [fem.Function(space) for _ in range(6)]
    for axis in range(3):
        modes[axis].x.array[axis::3] = 1
    for mode, (i, j) in zip(modes[3:], combinations(range(3), 2)):
        mode.x.array[i::3], mode.x.array[j::3] = x[:, j], -x[:, i]
    la.orthonormalize([mode.x for mode in modes])
    return PETSc.NullSpace().create(vectors=[mode.x.petsc_vec.copy() for mode in modes])


def solid(cells: int, degree: int, elastic: bool) -> float:
    domain = mesh.create_unit_cube(WORLD, cells, cells, cells)
    space = fem.functionspace(domain, ("Lagrange", degree, (3,) if elastic else ()))
    u, v, x = TrialFunction(space), TestFunction(space), SpatialCoordinate(domain)
    fixed = fem.locate_dofs_topological(space, 2, facets(domain, lambda p: np.isclose(p[0], 0)))
    bcs = [fem.dirichletbc(np.zeros(3) if elastic else 0.0, fixed, space)]
    if elastic:
        a = (2 * inner(sym(grad(u)), sym(grad(v))) + 1.5 * div(u) * div(v)) * dx
        gamg = {"pc_type": "gamg", "mg_levels_ksp_type": "chebyshev", "mg_levels_pc_type": "jacobi"}
        return linear(a, -v[2] * dx, bcs, ITERATE | gamg, rigid_motions(space))
    hypre = {"pc_type": "hypre"} | {f"pc_hypre_boomeramg_{name}": value for name, value in BOOMER.items()}
    return linear((1 + 9 * x[0] * x[1]) * inner(grad(u), grad(v)) * dx, v * dx, bcs, ITERATE | hypre)


def darcy(cells: int, degree: int) -> float:
    domain = mesh.create_unit_square(WORLD, cells, cells)
    space = fem.functionspace(domain, mixed_element([element("RT", "triangle", degree), element("DG", "triangle", degree - 1)]))
    (u, p), (v, q), x = TrialFunctions(space), TestFunctions(space), SpatialCoordinate(domain)
    a = ((1 + 9 * x[0] * x[1]) * dot(u, v) - p * div(v) - q * div(u)) * dx
    return linear(a, x[1] * q * dx, [], MUMPS | {"pc_type": "cholesky"})


def flow(cells: int, degree: int, inertia: bool) -> float:
    domain = mesh.create_unit_square(WORLD, cells, cells)
    space = fem.functionspace(domain, mixed_element([element("P", "triangle", degree, shape=(2,)), element("P", "triangle", degree - 1)]))
    velocities = space.sub(0).collapse()[0]
    walls = facets(domain, lambda p: np.isclose(p[0], 0) | np.isclose(p[1], 0) | np.isclose(p[1], 1))
    bcs = [fem.dirichletbc(fem.Function(velocities), fem.locate_dofs_topological((space.sub(0), velocities), 1, walls), space.sub(0))]
    w = fem.Function(space)
    (u, p), (v, q), x = split(w) if inertia else TrialFunctions(space), TestFunctions(space), SpatialCoordinate(domain)
    stokes, load = (inner(grad(u), grad(v)) - p * div(v) - q * div(u)) * dx, 900 * (x[1] ** 2 * v[0] - x[0] * v[1]) * dx
    if not inertia:
        return linear(stokes, load, bcs, MUMPS | {"pc_type": "cholesky"})
    newton(stokes + dot(grad(u) * u, v) * dx - load, w, bcs)
    return float(w.x.petsc_vec.dot(vector(compiled(load), bcs)))


def newton(form: Any, w: Any, bcs: list[Any]) -> None:
    residual, jacobian = compiled(form), compiled(derivative(form, w))
    matrix = create_matrix(jacobian)
    ksp, step, r = solver(matrix, MUMPS | {"pc_type": "lu"}), matrix.createVecRight(), vector(residual, bcs)
    goal = 1e-10 * r.norm()
    for _ in range(20):
        matrix.zeroEntries()
        assemble_matrix(matrix, jacobian, bcs=bcs)
        matrix.assemble()
        ksp.solve(r, step)
        w.x.petsc_vec.axpy(-1, step)
        w.x.scatter_forward()
        r = vector(residual, bcs)
        if r.norm() <= goal:
            return
    sys.exit("Newton's method did not converge")


def main(problem: str, cells: int, degree: int) -> None:
    problems: dict[str, Callable[[], float]] = {
        "poisson": lambda: solid(cells, degree, False),
        "elasticity": lambda: solid(cells, degree, True),
        "darcy": lambda: darcy(cells, degree),
        "stokes": lambda: flow(cells, degree, False),
        "newton": lambda: flow(cells, degree, True),
    }
    start = perf_counter()
    answer = problems[problem]()
    seconds = perf_counter() - start
    megabytes = WORLD.allreduce(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6)
    if WORLD.rank == 0:
        print(json.dumps({"total": seconds, "megabytes": megabytes, "answer": answer}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
