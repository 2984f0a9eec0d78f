"""Runs the two sides of the benchmark as processes, and measures their time and peak memory."""
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any, Sequence

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[2]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str

    def json(self) -> dict[str, Any]:
        return json.loads(self.output[self.output.index("{") :])


def together(commands: Sequence[Sequence[Any]], settings: dict[str, str]) -> list[Run]:
    """Starts the commands at once. Each gets the time until it and those before it have ended."""
    # OpenBLAS must pick its own kernel. Its OpenMP build hangs if the limit is below the number of threads.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS")}
    threads = settings.get("OPENBLAS_NUM_THREADS", "1")
    environment.update({"OMP_NUM_THREADS": threads, "OMP_THREAD_LIMIT": threads, **settings})
    files = [(tempfile.TemporaryFile("w+"), tempfile.TemporaryFile("w+")) for _ in commands]
    start = perf_counter()
    children = [
        subprocess.Popen(list(map(str, command)), stdout=out, stderr=err, env=environment)
        for command, (out, err) in zip(commands, files)
    ]
    runs = []
    for child, (out, err) in zip(children, files):
        _, status, usage = os.wait4(child.pid, 0)
        seconds = perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        err.seek(0)
        if child.returncode:
            sys.exit(f"{child.args!r} failed:\n{err.read()}")
        runs.append(Run(seconds, usage.ru_maxrss * 1024 / 1e6, out.read()))
    return runs


def whittle(*arguments: Any, flags: str = "") -> Run:
    return together([[ROOT / "whittle", *arguments]], {"WHITTLE_OPTS": flags})[0]


def whittle_command(*arguments: Any, flags: str = "") -> Run:
    """A command that writes its files to a scratch folder, and prints JSON."""
    with tempfile.TemporaryDirectory() as folder:
        return whittle(*arguments, "--json", "--out", folder, flags=flags)


def peers(argument_lists: Sequence[Sequence[Any]], threads: int) -> list[Run]:
    commands = [[sys.executable, HERE / "fenics_peer.py", *arguments] for arguments in argument_lists]
    return together(commands, {"OPENBLAS_NUM_THREADS": str(threads)})


def ranks(count: int, script: str, *arguments: Any) -> Run:
    """A peer on MPI ranks of one thread each. Open MPI refuses to run as root."""
    return together([["mpirun", "-n", count, sys.executable, HERE / script, *arguments]], {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})[0]


def gmsh(folder: Path, dim: int, size: float) -> Path:
    """An unstructured mesh of the unit square or cube with a round hole."""
    shapes = {
        2: "Rectangle(1) = {0,0,0, 1,1}; Disk(2) = {0.4,0.5,0, 0.15};",
        3: "Box(1) = {0,0,0, 1,1,1}; Sphere(2) = {0.4,0.5,0.5, 0.15};",
    }
    kind = {2: "Surface", 3: "Volume"}[dim]
    geometry = folder / f"gmsh{dim}d-{size}.geo"
    target = geometry.with_suffix(".msh")
    if not target.exists():
        geometry.write_text(
            f'SetFactory("OpenCASCADE"); {shapes[dim]}\n'
            f"BooleanDifference(3) = {{ {kind}{{1}}; Delete; }}{{ {kind}{{2}}; Delete; }};\n"
            f"Physical {kind}(1) = {{3}};\n"
        )
        together([["gmsh", geometry, f"-{dim}", "-clmin", size, "-clmax", size, "-bin", "-o", target]], {})
    return target
