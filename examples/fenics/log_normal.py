#!/usr/bin/env python3
"""DOLFINx assembles, Whittle draws the fields in the same process, and DOLFINx solves with them.

    conda install -c conda-forge fenics-dolfinx jpype1   # or: apt-get install python3-dolfinx python3-jpype
    ./whittle --version                                  # in a checkout, this builds the jars
    python3 examples/fenics/log_normal.py [SAMPLES]

It prints the mean integral of u for -div(exp(T) grad u) = 1, where T is a Matern field.
It finds the jars of the archive or checkout that it lies in. Elsewhere, set WHITTLE_CLASSPATH.
"""
import inspect
import json
import os
import sys
from math import gamma, pi, sqrt
from pathlib import Path
from typing import Any, Iterator

import jpype
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem, assemble_matrix
from mpi4py import MPI

NU, KAPPA, DIM, SEED, BATCH = 0.5, 10.0, 2, 1, 256


def whittle_jars() -> list[str]:
    if "WHITTLE_CLASSPATH" in os.environ:
        return os.environ["WHITTLE_CLASSPATH"].split(os.pathsep)
    for root in Path(__file__).resolve().parents[2:3]:
        for lib in (root / "lib", root / "target/launcher/home/lib"):
            if any(lib.glob("whittle-*.jar")):
                return [str(jar) for jar in lib.glob("*.jar")]
    sys.exit("Whittle's jars are not found. Run ./whittle --version in the checkout, or set WHITTLE_CLASSPATH.")


def start_java() -> None:
    # Debian keeps JPype's own jar apart from its Python package. Any other JPype must use its own.
    debian = ["/usr/share/java/org.jpype.jar"] if jpype.__file__.startswith("/usr/lib/python3/") else []
    # With Java's default stack size, DOLFINx 0.11 crashes once the JVM has started.
    jpype.startJVM("--add-modules=jdk.incubator.vector", "-Xss8m", classpath=whittle_jars() + debian)


def to_whittle(form: ufl.Form) -> Any:
    """Assembles a form, and copies its CSR arrays to a Whittle matrix."""
    matrix = assemble_matrix(fem.form(form))
    matrix.assemble()
    starts, columns, values = matrix.getValuesCSR()
    ints, doubles = jpype.JInt[:], jpype.JDouble[:]
    sparse_matrix = jpype.JClass("org.whittle.linalg.SparseMatrix")
    return sparse_matrix.fromCsr(matrix.size[1], ints(starts), ints(columns), doubles(values))


def matern_fields(space: fem.FunctionSpace, count: int) -> Iterator[fem.Function]:
    """Solves (KAPPA^2 - Laplace)^beta (tau T) = white noise, with tau set for a standard deviation of 1."""
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    stiffness = to_whittle((KAPPA**2 * u * v + ufl.inner(ufl.grad(u), ufl.grad(v))) * ufl.dx)
    mass = to_whittle(u * v * ufl.dx)
    options = jpype.JClass("org.whittle.field.FractionalOptions").DEFAULT
    power = jpype.JClass("org.whittle.field.FractionalOperator").of(stiffness, mass, NU / 2 + DIM / 4, options)
    tau = sqrt(gamma(NU) / (gamma(NU + DIM / 2) * (4 * pi) ** (DIM / 2) * KAPPA ** (2 * NU)))
    for first in range(0, count, BATCH):
        for values in power.samples(DIM, SEED, first, min(BATCH, count - first)):
            field = fem.Function(space)
            field.x.array[:] = np.asarray(values) / tau
            yield field


def main(samples: int) -> None:
    start_java()
    square = mesh.create_unit_square(MPI.COMM_SELF, 32, 32)
    # Older versions of DOLFINx have another name for this, and take no prefix below.
    space = getattr(fem, "functionspace", fem.FunctionSpace)(square, ("Lagrange", 1))
    square.topology.create_connectivity(DIM - 1, DIM)
    boundary = fem.locate_dofs_topological(space, DIM - 1, mesh.exterior_facet_indices(square.topology))

    u, v, a = ufl.TrialFunction(space), ufl.TestFunction(space), fem.Function(space)
    takes_prefix = "petsc_options_prefix" in inspect.signature(LinearProblem).parameters
    problem = LinearProblem(
        a * ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx,
        v * ufl.dx,
        bcs=[fem.dirichletbc(0.0, boundary, space)],
        petsc_options={"ksp_type": "preonly", "pc_type": "lu"},
        **({"petsc_options_prefix": "flow_"} if takes_prefix else {}),
    )
    integral = fem.form(problem.u * ufl.dx)

    integrals = []
    for field in matern_fields(space, samples):
        a.x.array[:] = np.exp(field.x.array)
        problem.solve()
        integrals.append(fem.assemble_scalar(integral))
    print(json.dumps({"mean": np.mean(integrals), "standardError": np.std(integrals, ddof=1) / sqrt(samples)}))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
