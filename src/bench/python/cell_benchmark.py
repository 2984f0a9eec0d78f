"""Assembles on hexahedra and on curved tetrahedra, in Whittle and in DOLFINx 0.11, on one thread with the same rule.

Run it with DOLFINx's Python. Each side's time is its best for a matrix whose pattern it has already.
"""
import sys
from pathlib import Path
from time import perf_counter
from typing import Any

import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

from processes import whittle

SCRIPT = Path(__file__).parent.parent / "java/org/whittle/bench/CellBench.java"
# The cell, the grid's name and steps, the degree of the cells' maps, and that of the rule.
CASES = [("hexahedron", "hexes", 28, 1, 4), ("hexahedron", "hexes", 28, 1, 6), ("tetrahedron", "cube", 28, 2, 5)]


def bent_grid(cell: str, steps: int, bending: int) -> Any:
    grid = mesh.create_unit_cube(MPI.COMM_SELF, steps, steps, steps, getattr(mesh.CellType, cell))
    nodes = fem.functionspace(grid, ("P", bending))
    x = nodes.tabulate_dof_coordinates()
    bent = x + 0.3 * x * (1 - x) * np.cos(1 + np.arange(3) + 2.5 * np.roll(x, -1, axis=1))
    shape = ufl.Mesh(basix.ufl.element("P", cell, bending, shape=(3,)))
    return mesh.create_mesh(MPI.COMM_SELF, nodes.dofmap.list.astype(np.int64), shape, bent)


def peer(cell: str, steps: int, bending: int, rule: int) -> tuple[float, float]:
    space = fem.functionspace(bent_grid(cell, steps, bending), ("P", 2))
    form = fem.form(
        ufl.inner(ufl.grad(ufl.TrialFunction(space)), ufl.grad(ufl.TestFunction(space))) * ufl.dx(degree=rule),
        jit_options={"cffi_extra_compile_args": ["-O3", "-march=native"]},
    )
    matrix = fem.create_matrix(form)
    times = []
    for _ in range(3):
        start = perf_counter()
        matrix.set_value(0.0)
        fem.assemble_matrix(matrix, form)
        times.append(perf_counter() - start)
    f = fem.Function(space)
    f.interpolate(lambda x: np.sin(3 * x[0] + x[1]) * x[2])
    return min(times), float(f.x.array @ (matrix.to_scipy() @ f.x.array))


def main() -> None:
    print("| Cells | Rule's degree | Peer, s | Whittle, s | Ratio |\n|---|---|---|---|---|")
    for cell, name, steps, bending, rule in CASES:
        seconds, answer = peer(cell, steps, bending, rule)
        ours = whittle("run", "--threads", 1, SCRIPT, f"{name}:{steps}", bending, rule).json()
        if abs(ours["answer"] / answer - 1) > 1e-5:
            sys.exit(f"{cell}: Whittle's answer is {ours['answer']}, but the peer's is {answer}")
        print(f"| {name}:{steps}, maps of degree {bending} | {rule} | {seconds:.3g} | {ours['again']:.3g} | {seconds / ours['again']:.1f} |")


if __name__ == "__main__":
    main()
