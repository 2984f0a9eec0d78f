"""Runs Whittle and DOLFINx with CHOLMOD on the same two cores, and prints Markdown tables.

    micromamba create -n peer -c conda-forge fenics-dolfinx=0.11 mpich scipy meshio gmsh
    micromamba run -n peer python src/bench/python/benchmark.py [--repeats N] [--only TEXT] [GROUP ...]

Times are medians. It stops if the two sides' answers disagree. The machine should be otherwise idle.
"""
import argparse
import os
import sys
import tempfile
from dataclasses import dataclass
from math import hypot
from pathlib import Path
from random import Random
from statistics import mean, median
from typing import Any, Callable

from processes import HERE, ROOT, Run, gmsh, peers, ranks, together, whittle, whittle_command

JAVA = HERE.parent / "java/org/whittle/bench"
# Without AVX-512, AVX2 is already the default.
NARROWER = {"AVX2": "-XX:UseAVX=2"} if "avx512f" in Path("/proc/cpuinfo").read_text() else {}
BOTH: list[list[str]] = [[], ["--qmc"]]
FALLBACKS = {**NARROWER, "plain loops": "-Dwhittle.vector=false"}


@dataclass
class Side:
    """One side's measurement: seconds by phase, peak memory, and the answer with its standard error."""

    seconds: dict[str, float]
    megabytes: float
    answer: float
    error: float = 0.0


@dataclass
class Workload:
    kind: str
    mesh: str
    degree: int = 1
    samples: int = 0

    def __str__(self) -> str:
        return f"{self.kind} {Path(self.mesh).name} P{self.degree}" + (f" x{self.samples}" if self.samples else "")

    def command(self) -> list[Any]:
        nu = 0.25 if "cube" in self.mesh or "gmsh3d" in self.mesh else 0.5
        nodal = ["--coefficient", "nodal"] if self.kind == "diffusion" and self.degree == 1 else []
        field = ["--nu", nu, "--kappa", 10, "--boundary", "neumann"]
        return [self.kind, "--mesh", self.mesh, "--degree", self.degree, *field, *nodal, "--samples", self.samples]

    def ours(self, flags: str = "") -> Side:
        if not self.samples:
            threads = 1 if self.kind == "assemble" else 2
            script = [JAVA / "LibraryBench.java", self.kind, self.mesh, self.degree]
            return phases(whittle("run", "--threads", threads, *script, flags=flags))
        run = whittle_command(*self.command(), flags=flags)
        data = run.json()
        if data["rationalError"] > 1e-6:
            sys.exit(f"{self}: Whittle's rational error is {data['rationalError']}")
        return Side({"": run.seconds}, run.megabytes, data.get("meanSquareNorm", data.get("mean")), data["standardError"])

    def peer_modes(self) -> list[Callable[[], Side]]:
        """The ways in which the peer can use the cores."""
        head = [self.kind, self.mesh, self.degree]
        if self.samples:
            return [lambda: self.copies(2), lambda: self.copies(1)]
        one, two = lambda: phases(peers([head], 1)[0]), lambda: phases(peers([head], 2)[0])
        return [one] if self.kind == "assemble" else [one, two]

    def copies(self, count: int) -> Side:
        runs = peers([[self.kind, self.mesh, self.degree, self.samples // count, seed] for seed in range(count)], 2 // count)
        data = [run.json() for run in runs]
        error = hypot(*(d["standardError"] for d in data)) / count
        return Side({"": max(d["total"] for d in data)}, sum(r.megabytes for r in runs), mean(d["answer"] for d in data), error)


def phases(run: Run) -> Side:
    data = run.json()
    return Side({key: data[key] for key in ("first", "again") if key in data}, run.megabytes, data["answer"])


def row(*cells: Any) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def compare(workloads: list[Workload], repeats: int, fallbacks: dict[str, str]) -> None:
    header("Workload", "Peer, s", "Whittle, s", "Ratio", *(f"Ratio, {name}" for name in fallbacks), "Peer, MB", "Whittle, MB")
    for workload in workloads:
        trials = [(mode, mode()) for mode in workload.peer_modes()]
        fastest, first = min(trials, key=lambda trial: sum(trial[1].seconds.values()))
        theirs, ours = [first], [workload.ours()]
        for _ in range(repeats - 1):
            theirs.append(fastest())
            ours.append(workload.ours())
        others = [workload.ours(flags) for flags in fallbacks.values()]
        for side in ours + others:
            if abs(side.answer - first.answer) > 4.5 * hypot(side.error, first.error) + 1e-7 * abs(first.answer):
                sys.exit(f"{workload}: Whittle's answer is {side.answer}, but the peer's is {first.answer}")
        for phase in first.seconds:
            # Where another mode was faster in one phase, the peer gets that time.
            rivals = [side.seconds[phase] for mode, side in trials if mode is not fastest]
            peer = min([median(side.seconds[phase] for side in theirs), *rivals])
            own = median(side.seconds[phase] for side in ours)
            ratios = [f"{peer / seconds:.1f}" for seconds in (own, *(side.seconds[phase] for side in others))]
            memory = [f"{max(side.megabytes for side in sides):.0f}" for sides in (theirs, ours)]
            row(f"{workload} {phase}".strip(), f"{peer:.3g}", f"{own:.3g}", *ratios, *memory)


def headline() -> list[Workload]:
    return [
        Workload("sample", "square:256", 1, 1000),
        Workload("sample", "cube:32", 1, 500),
        Workload("diffusion", "square:128", 1, 1000),
        Workload("factor", "square:1024"),
        Workload("factor", "cube:48"),
        *(Workload("assemble", mesh, degree) for mesh, degree in [("square:1024", 1), ("square:512", 2), ("cube:64", 1), ("cube:32", 2)]),
    ]


def general(folder: Path) -> list[Workload]:
    fine, coarse, solid = (str(gmsh(folder, dim, size)) for dim, size in [(2, 0.004), (2, 0.008), (3, 0.028)])
    return [
        Workload("sample", "square:384", 1, 500),
        Workload("sample", "square:128", 2, 1000),
        Workload("sample", fine, 1, 1000),
        Workload("sample", solid, 1, 500),
        Workload("diffusion", "square:256", 1, 256),
        Workload("diffusion", "square:64", 2, 1000),
        Workload("diffusion", coarse, 1, 1000),
        Workload("factor", fine, 2),
        Workload("factor", "cube:20", 2),
        Workload("assemble", fine, 2),
        Workload("assemble", solid, 1),
    ]


def solves(only: str, repeats: int) -> None:
    """Whole problems with the default solver. The peer gets its better number of ranks."""
    header("Problem, cells, degree", "Peer, s", "Whittle, s", "Ratio", "Ratio, with imports", "Peer, MB", "Whittle, MB")
    solids = ["poisson 72 1", "poisson 44 2", "elasticity 56 1", "elasticity 26 2"]
    for case in (case for case in ["stokes 148 2", "darcy 200 1", "newton 148 2", *solids] if only in case):
        problem, cells, degree = case.split()
        # A tiny problem fills both sides' caches of compiled code.
        ranks(1, "solve_peer.py", problem, 2, degree)
        whittle("run", JAVA / "SolveBench.java", problem, 2, degree)
        modes = [[ranks(count, "solve_peer.py", *case.split()) for _ in range(repeats)] for count in ([2] if case in solids else [1, 2])]
        theirs = min(modes, key=lambda runs: median(run.json()["total"] for run in runs))
        ours = [whittle("run", JAVA / "SolveBench.java", problem, cells, degree) for _ in range(repeats)]
        if abs(ours[0].json()["answer"] / theirs[0].json()["answer"] - 1) > 1e-7:
            sys.exit(f"{case}: Whittle's answer is {ours[0].json()['answer']}, but the peer's is {theirs[0].json()['answer']}")
        peer, own = median(run.json()["total"] for run in theirs), median(run.seconds for run in ours)
        memory = max(run.json()["megabytes"] for run in theirs), max(run.megabytes for run in ours)
        whole = median(run.seconds for run in theirs)
        row(case, f"{peer:.3g}", f"{own:.3g}", f"{peer / own:.1f}", f"{whole / own:.1f}", *(f"{size:.0f}" for size in memory))


def scripts(repeats: int) -> None:
    header("Script", "Its peer", "Peer, s", "Script, s", "Ratio")
    diffusion, poisson = Workload("diffusion", "square:128", 1, 1000), ROOT / "examples/Poisson.java"
    command = ("the command", lambda: whittle_command(*diffusion.command()))
    dolfinx = ("DOLFINx", lambda: together([[sys.executable, HERE / "poisson.py"]], {})[0])
    cases: list[tuple[list[Any], tuple[str, Callable[[], Run]]]] = [
        ([ROOT / "examples/OwnMonteCarlo.java", diffusion.mesh, diffusion.samples], command),
        ([JAVA / "LoopBench.java", diffusion.mesh, diffusion.samples], command),
        ([poisson], dolfinx),
    ]
    for script, (name, peer) in cases:
        # The first pair warms both sides' caches of compiled code.
        pairs = [(peer().seconds, whittle("run", *script).seconds) for _ in range(repeats + 1)][1:]
        theirs, ours = (median(side) for side in zip(*pairs))
        row(Path(str(script[0])).name, name, f"{theirs:.3g}", f"{ours:.3g}", f"{theirs / ours:.2f}")


def scale(only: str) -> None:
    header("Command", "Unknowns", "Path", "Time, over the first", "Machine, GB", "Peak, MB")
    base = 0.0
    # The last number is the gigabytes that the JVM is told the machine has.
    cases: list[tuple[str, str, int, list[str], int]] = [
        ("sample", "square:256", 1000, [], 16),
        ("sample", "square:256", 10_000, [], 16),
        ("sample", "square:810", 1000, [], 16),
        ("sample", "square:1024", 128, [], 8),
        ("sample", "cube:128", 16, ["--lumped"], 12),
        ("diffusion", "cube:128", 2, ["--lumped"], 12),
    ]
    for kind, mesh, samples, more, gigabytes in cases:
        workload = Workload(kind, mesh, 1, samples)
        if only in str(workload):
            run = whittle_command(*workload.command(), *more, flags=f"-XX:MaxRAM={gigabytes}g")
            base = base or run.seconds
            row(" ".join([str(workload), *more]), run.json()["dofs"], run.json()["solver"], f"{run.seconds / base:.1f}", gigabytes, f"{run.megabytes:.0f}")


def circulant(only: str, repeats: int) -> None:
    header("Dimension, cells, nu, range, samples", "NumPy, s", "Whittle, s", "Ratio", "Periods", "Whittle, MB")
    cases = [(2, 256, 0.5, 0.2, 10_000), (3, 64, 0.5, 0.2, 1500), (2, 300, 1, 0.3, 6000), (3, 50, 0.5, 0.2, 3000)]
    for dim, cells, nu, reach, samples in cases:
        name = f"{dim} {cells} {nu} {reach} {samples}"
        if only not in name:
            continue
        halves = [[sys.executable, HERE / "circulant_peer.py", dim, cells, nu, reach, samples // 2, seed] for seed in (1, 2)]
        field = ["--mesh", f"{'square' if dim == 2 else 'cube'}:{cells}", "--nu", nu, "--range", reach, "--method", "circulant"]
        pairs = [(together(halves, {}), whittle_command("sample", *field, "--samples", samples)) for _ in range(repeats)]
        theirs, ours = pairs[0][0][0].json(), pairs[0][1].json()
        # Between the nodes an interpolant has less variance, by at most 1 minus the correlation across a cell.
        if not 0.8 < ours["meanSquareNorm"] / theirs["variance"] < 1.02:
            sys.exit(f"{name}: Whittle's mean square is {ours['meanSquareNorm']}, but the peer's variance is {theirs['variance']}")
        peer = median(max(half.json()["total"] for half in both) for both, _ in pairs)
        own = median(run.seconds for _, run in pairs)
        memory = max(run.megabytes for _, run in pairs)
        row(name, f"{peer:.3g}", f"{own:.3g}", f"{peer / own:.1f}", f"{theirs['period']}, {ours['period']}", f"{memory:.0f}")


def qmc(only: str, repeats: int) -> None:
    """A gain is the plain variance of the mean over that of --qmc. The errors are pooled over the seeds."""
    header("Workload", "Gain", "Time, over plain", "Whittle, s", "Peer for that error, s", "Ratio")
    for workload in (Workload("diffusion", "square:32", 1, 4096), Workload("diffusion", "square:128", 1, 1024)):
        if only not in str(workload):
            continue
        pairs = [[whittle_command(*workload.command(), "--seed", seed, *more) for more in BOTH] for seed in range(repeats)]
        plain, even = ([pair[k] for pair in pairs] for k in (0, 1))
        variance = mean(run.json()["standardError"] ** 2 for run in even)
        gain = mean(run.json()["standardError"] ** 2 for run in plain) / variance
        peer = workload.copies(2)
        if abs(even[0].json()["mean"] - peer.answer) > 4.5 * peer.error:
            sys.exit(f"{workload}: Whittle's answer is {even[0].json()['mean']}, but the peer's is {peer.answer}")
        # The peer's variance falls with its time.
        needed = peer.seconds[""] * peer.error**2 / variance
        own = median(run.seconds for run in even)
        row(workload, f"{gain:.0f}", f"{own / median(run.seconds for run in plain):.2f}", f"{own:.3g}", f"{needed:.0f}", f"{needed / own:.0f}")
    header("Multilevel from square:4", "RMSE", "Plain, s", "With --qmc, s", "Ratio", "Ratio of modelled work")
    for field, rmse in [("--nu 0.5 --kappa 10 --boundary neumann", 2e-4), ("--nu 1.5 --range 0.5", 5e-5)]:
        if only in f"mlmc {field}":
            line = ["diffusion", "--mesh", "square:4", *field.split(), "--mlmc", rmse, "--no-plots"]
            sides = [[whittle_command(*line, "--seed", seed, *more) for seed in range(repeats)] for more in BOTH]
            means, work = ([mean(run.json()[key] for run in side) for side in sides] for key in ("mean", "cost"))
            seconds = [mean(run.seconds for run in side) for side in sides]
            if abs(means[0] - means[1]) > 4 * rmse:
                sys.exit(f"{field}: the means are {means}")
            row(f"`{field}`", rmse, *(f"{s:.3g}" for s in seconds), f"{seconds[0] / seconds[1]:.1f}", f"{work[0] / work[1]:.1f}")


def invert(folder: Path, only: str, repeats: int) -> None:
    """The most probable field and its spread, for 50 noisy heads of one sample, beside 2000 samples of the diffusion."""
    header("Field", "Noise", "Steps", "invert, s", "diffusion, s", "Ratio", "invert, MB")
    for field, noise in [("--nu 0.7 --range 0.4", 0.05), ("--nu 0.5 --kappa 10", 0.01)]:
        if only not in field:
            continue
        site = f"--mesh square:128 {field} --boundary neumann --coefficient nodal --head left=1 --head right=0".split()
        random = Random(1)
        points = [f"{random.uniform(0.05, 0.95):.3f},{random.uniform(0.05, 0.95):.3f}" for _ in range(50)]
        truth = whittle_command("diffusion", *site, "--samples", 1, "--no-plots", *(f"--quantity=point:{x}" for x in points))
        heads = folder / "heads.csv"
        heads.write_text("x,y,head\n" + "".join(f"{x},{random.gauss(q['mean'], noise)}\n" for x, q in zip(points, truth.json()["quantities"])))
        given = ["--observations", heads, "--observation-noise", noise]
        pairs = [(whittle_command("invert", *site, *given), whittle_command("diffusion", *site, "--samples", 2000)) for _ in range(repeats)]
        found = pairs[0][0].json()
        if not found["fits"]:
            sys.exit(f"{field}: the heads do not fit, with a chi-square of {found['chiSquare']}")
        own, plain = (median(run.seconds for run in side) for side in zip(*pairs))
        memory = max(run.megabytes for run, _ in pairs)
        row(f"`{field}`", noise, found["iterations"], f"{own:.3g}", f"{plain:.3g}", f"{own / plain:.2f}", f"{memory:.0f}")


def kernels() -> None:
    for name, flags in {"default": "", **FALLBACKS}.items():
        print(f"\nKernels, {name}:\n" + whittle("run", JAVA / "KernelBench.java", flags=flags).output, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("groups", nargs="*", help="headline, general, solves, scripts, scale, circulant, qmc, invert or kernels (default: all)")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", default="", help="run only the workloads whose name holds this text")
    options = parser.parse_args()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    whittle("--version")

    def chosen(workloads: list[Workload]) -> list[Workload]:
        return [workload for workload in workloads if options.only in str(workload)]

    with tempfile.TemporaryDirectory() as folder:
        groups: dict[str, Callable[[], None]] = {
            "headline": lambda: compare(chosen(headline()), options.repeats, FALLBACKS),
            "general": lambda: compare(chosen(general(Path(folder))), options.repeats, {}),
            "solves": lambda: solves(options.only, options.repeats),
            "scripts": lambda: scripts(options.repeats),
            "scale": lambda: scale(options.only),
            "circulant": lambda: circulant(options.only, options.repeats),
            "qmc": lambda: qmc(options.only, options.repeats),
            "invert": lambda: invert(Path(folder), options.only, options.repeats),
            "kernels": kernels,
        }
        for name in options.groups or groups:
            if name not in groups:
                parser.error(f"there is no group {name}")
            groups[name]()


if __name__ == "__main__":
    main()
