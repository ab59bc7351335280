"""What every section shares: the programs under test, a stopwatch, and the report."""

import csv
import io
import os
import platform
import shlex
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
GRAPHS = HERE / "graphs"

PEER_LIBRARIES = {
    "flint": ["-lflint", "-lgmp"],
    "bareiss": [],
    "dpotrf": ["-llapacke", "-lopenblas"],
    "cholmod": ["-lcholmod"],
    "batch": ["-fno-math-errno"],
}
PEER_PACKAGES = "libflint-dev liblapacke-dev libopenblas-dev libsuitesparse-dev"

# CHOLMOD asks OpenMP for four threads of its own, which only the limit overrules.
ONE_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "OMP_THREAD_LIMIT"], "1"
) | {"MKL_THREADING_LAYER": "SEQUENTIAL"}

Argument = str | int | Path


class BenchmarkError(Exception):
    """A program could not be built or did not succeed."""


@dataclass(frozen=True)
class Timing:
    """One finished command. Times are in seconds; `megabytes` is its peak memory."""

    wall: float
    user: float
    megabytes: float
    output: str

    @property
    def rows(self) -> list[dict[str, str]]:
        """The output, read as CSV."""
        csv.field_size_limit(2**31 - 1)
        return list(csv.DictReader(io.StringIO(self.output)))


@dataclass(frozen=True)
class PeerRate:
    """A peer's mean seconds per library call, and how many of its calls said yes."""

    seconds: float
    calls: int
    hits: int


class Bench:
    """Runs commands and prints one line for each figure.

    `scratch` is a directory that lasts for the run. With `quick`, sections leave out
    whatever takes more than some seconds.
    """

    def __init__(self, scratch: Path, *, quick: bool) -> None:
        self.scratch = scratch
        self.quick = quick
        self.met = self.missed = self.wrong = 0

    @cached_property
    def binary(self) -> Path:
        """$SIGNINGS, or else a fresh release build."""
        if given := os.environ.get("SIGNINGS"):
            return Path(given)
        build(["cargo", "build", "--release", "--locked"], "Rust")
        return ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/signings"

    def compiled(self, name: str, *inputs: Argument) -> Path:
        """The program built from C sources and libraries, tuned for this CPU."""
        program = self.scratch / name
        if not program.exists():
            compiler = shlex.split(os.environ.get("CC", "cc"))
            command = [*compiler, "-O3", "-march=native", "-o", program, *inputs, "-lm"]
            build(command, f"a C compiler and, on Debian, {PEER_PACKAGES}")
        return program

    def time(self, *command: Argument, stdin: Path | None = None) -> Timing:
        """Runs any command to its end, with BLAS held to one thread.

        Its output goes to a file, since a pipe would make it wait for this process.
        """
        # A child's peak memory starts at its parent's, so a tiny C program is the parent.
        stopwatch = self.compiled("stopwatch", HERE / "stopwatch.c")
        usage = self.scratch / "usage"
        words = [str(word) for word in command]
        printed = self.scratch / "printed"
        with (
            (stdin or Path(os.devnull)).open("rb") as source,
            printed.open("wb") as sink,
        ):
            done = subprocess.run(
                [stopwatch, usage, *words],
                stdin=source,
                stdout=sink,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                env=os.environ | ONE_THREAD,
                check=False,
            )
        if done.returncode:
            raise BenchmarkError(f"`{shlex.join(words)}` failed: {done.stderr.strip()}")
        wall, user, peak = map(float, usage.read_text().split())
        unit = 1 if sys.platform == "darwin" else 1024
        return Timing(wall, user, peak * unit / 1e6, printed.read_text("utf-8"))

    def signings(
        self,
        *arguments: Argument,
        threads: int | None = 1,
        stdin: Path | None = None,
        repeat_for: float = 0.0,
    ) -> Timing:
        """Times `signings`: the fastest of the runs started within `repeat_for` seconds.

        `threads=None` leaves it every core.
        """
        flags = [] if threads is None else ["--threads", str(threads)]
        command = [self.binary, *arguments, *flags]
        deadline = time.monotonic() + repeat_for
        timings = [self.time(*command, stdin=stdin)]
        while time.monotonic() < deadline:
            timings.append(self.time(*command, stdin=stdin))
        return min(timings, key=lambda timing: timing.wall)

    def generate(self, family: str, seed: int = 1) -> Path:
        """A file that holds one graph of the family."""
        path = self.scratch / f"{family.replace(':', '-')}-{seed}.g6"
        graph = self.signings("generate", "--family", family, "--seed", seed)
        path.write_text(graph.output)
        return path

    def geng(self, *arguments: str) -> Path:
        """A file of the graphs that nauty's geng lists."""
        geng = shutil.which("geng") or shutil.which("nauty-geng")
        if geng is None:
            raise BenchmarkError("nauty's geng is not installed")
        path = self.scratch / f"geng{''.join(arguments)}.g6"
        if not path.exists():
            path.write_text(self.time(geng, "-q", *arguments).output)
        return path

    def peer(self, name: str, graph: Path, seconds: float = 0.5) -> PeerRate:
        """Times a peer on random switching classes of a graph6 or sparse6 graph."""
        inputs: list[Argument] = [HERE / "peers/batch.c"]
        if name.startswith("mkl"):
            inputs += mkl_flags() + ["-DNARROW"] * (name == "mkl-narrow")
        else:
            inputs = (
                inputs
                if name == "batch"
                else [HERE / "peers/driver.c", HERE / f"peers/{name}.c"]
            )
            inputs += PEER_LIBRARIES[name]
        program = self.compiled(name, *inputs)
        calls, hits, spent = self.time(program, graph, str(seconds)).output.split()
        return PeerRate(float(spent) / int(calls), int(calls), int(hits))

    def note(self, label: str, value: float, unit: str = "") -> None:
        """Reports a figure that has no target."""
        report(label, figure(value, unit))

    def at_least(
        self, label: str, value: float, target: float, unit: str = "x"
    ) -> None:
        """Reports a figure, by default a ratio, that should reach its target."""
        goal = f">= {figure(target, unit)}"
        self._judge(label, figure(value, unit), goal, met=value >= target)

    def at_most(self, label: str, value: float, target: float, unit: str = "s") -> None:
        """Reports a figure, by default seconds, that should stay within its target."""
        goal = f"<= {figure(target, unit)}"
        self._judge(label, figure(value, unit), goal, met=value <= target)

    def check(self, label: str, found: object, expected: object) -> None:
        """Compares an answer with the right one. A difference fails the run."""
        if found == expected:
            report(label, "right")
        else:
            self.wrong += 1
            report(label, "WRONG", f"{found}, not {expected}")

    def _judge(self, label: str, value: str, goal: str, *, met: bool) -> None:
        self.met += met
        self.missed += not met
        report(label, value, f"{goal:14} {'met' if met else 'MISSED'}")


def mkl_flags() -> list[str]:
    """For the MKL that pip has put under $MKLROOT or beside this Python. Empty if there is none."""
    root = Path(os.environ.get("MKLROOT", sys.prefix))
    library = max(root.glob("lib/libmkl_rt.so*"), default=None)
    if library is None:
        return []
    return ["-DMKL", f"-I{root}/include", str(library), f"-Wl,-rpath,{root}/lib"]


def ramanujan_peers() -> list[str]:
    """Those for a small graph. The fastest of them counts."""
    return ["dpotrf", "batch", *(["mkl", "mkl-narrow"] if mkl_flags() else [])]


def build(command: list[Argument], needs: str) -> None:
    try:
        subprocess.run([str(word) for word in command], cwd=ROOT, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise BenchmarkError(f"{error}; the benchmark needs {needs}") from error


def figure(value: float, unit: str) -> str:
    digits = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"{digits} {unit}".strip()


def report(label: str, value: str, remark: str = "") -> None:
    print(f"  {label:68} {value:>13}   {remark}".rstrip(), flush=True)


def describe_machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [
        line.partition(": ")[2] for line in lines if line.startswith("model name")
    ]
    model = models[0] if models else platform.machine()
    return f"{model}, {os.cpu_count()} cores, {platform.system()}"
