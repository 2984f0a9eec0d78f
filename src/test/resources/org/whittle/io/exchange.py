"""Checks the files that OtherProgramsTest wrote to this folder, and writes some for it to read."""

import sys

try:
    import meshio
    import numpy as np
    import scipy.io
    import scipy.sparse
    from dolfinx import fem, io
    from mpi4py import MPI
except ImportError as error:
    print("needs", error.name)
    sys.exit(77)

CELLS = {1: 4, 2: 8, 3: 48}
EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]


def polynomial(points: np.ndarray, degree: int) -> np.ndarray:
    return (0.3 + points @ np.array([1, -0.7, 0.45])[: points.shape[1]]) ** degree


def check_meshio(name: str, dim: int, degree: int) -> None:
    mesh = meshio.read(name)
    cells = mesh.points[mesh.cells[0].data]
    assert len(cells) == CELLS[dim], name
    assert np.allclose(mesh.point_data["u"], polynomial(mesh.points, degree), 0, 1e-14), name
    assert (np.linalg.det(cells[:, 1 : dim + 1, :dim] - cells[:, :1, :dim]) > 0).all(), name
    assert (mesh.cell_data["cell_tags"][0] == 7).sum() == CELLS[dim] // 2, name
    if name.endswith("2.vtu"):
        for k, (a, b) in enumerate(EDGES[: dim * (dim + 1) // 2]):
            assert np.allclose(cells[:, dim + 1 + k], (cells[:, a] + cells[:, b]) / 2), name


def check_dolfinx(dim: int) -> None:
    with io.XDMFFile(MPI.COMM_SELF, f"u{dim}2.xdmf", "r") as file:
        mesh = file.read_mesh()
        mesh.topology.create_connectivity(dim - 1, dim)
        cells, facets = (
            file.read_meshtags(mesh, name, xpath="/Xdmf/Domain/Grid/Information")
            for name in ("cell_tags", "facet_tags")
        )
    assert mesh.topology.index_map(dim).size_local == CELLS[dim]
    assert list(cells.values) == [7] * (CELLS[dim] // 2)
    assert sorted(set(facets.values)) == list(range(1, 2 * dim + 1))
    if dim == 3:
        u = fem.Function(fem.FunctionSpace(mesh, ("Lagrange", 1)), name="u")
        with io.XDMFFile(MPI.COMM_SELF, "dolfinx.xdmf", "w") as file:
            file.write_mesh(mesh)
            file.write_meshtags(cells)
            file.write_meshtags(facets)
            file.write_function(u, 0.0)
            u.interpolate(lambda x: polynomial(x.T, 1))
            file.write_function(u, 1.0)


def main() -> None:
    for dim in CELLS:
        for degree in (1, 2, 3):
            check_meshio(f"u{dim}{degree}.vtu", dim, degree)
            check_meshio(f"u{dim}{degree}.xdmf", dim, degree)
        mesh = meshio.read(f"mesh{dim}.msh", "gmsh")
        assert len(mesh.cells[-1]) == CELLS[dim] and list(mesh.field_data["west"]) == [7, dim]
        check_dolfinx(dim)
    quadratic = meshio.read("u32.vtu")
    quadratic.field_data = {}
    for extension in ("vtu", "vtk", "xdmf"):
        quadratic.write(f"meshio.{extension}")
    assert (scipy.io.mmread("a.mtx").toarray() == [[np.pi, 1e-300], [1e-300, 0]]).all()
    scipy.io.mmwrite("scipy.mtx", scipy.sparse.coo_matrix([[1, -2], [-2, 0]]))


main()
