"""What the benchmarks and the tests share: forms to C, C through cortado, and compiled kernels to call."""

import ctypes
import hashlib
import json
import math
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

import basix
import basix.ufl
import ffcx.codegeneration
import ffcx.compiler
import ffcx.options
import numpy as np
import ufl

ROOT = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(ROOT / "corpus" / "forms"), str(ROOT / "python")]

import paper_forms  # noqa: E402

BINARY = Path(os.environ.setdefault("CORTADO_BINARY", str(ROOT / "target" / "release" / "cortado")))
BUILDS = ROOT / "target" / "kernels"
NATIVE = "-O3 -march=native -ffp-contract=fast"
# DOLFINx's own flags. There Python.h defines the macro, which declares the Bessel functions.
PLAIN = "-O2 -std=c17 -D_GNU_SOURCE"
KERNEL = re.compile(r"^void (tabulate_tensor_\w+)\(", re.M)
INCLUDES = "#include <math.h>\n#include <stdbool.h>\n#include <stdint.h>\n"
# As many as timer.c passes.
TIMED_ARGUMENTS = 8


def paper_form(case: str) -> Any:
    return paper_forms.build(
        case, lambda degree, shape: basix.ufl.element("P", "tetrahedron", degree, shape=shape or None)
    )


def paper_action(case: str) -> Any:
    form = paper_form(case)
    return ufl.action(form, ufl.Coefficient(form.arguments()[1].ufl_function_space()))


def ffcx_code(form: Any, **options: Any) -> str:
    (_, code), _ = ffcx.compiler.compile_ufl_objects([form], ffcx.options.get_options(options))
    return str(code)


def kernel_text(code: str, name: str) -> str:
    """Return one function of FFCx's code. It needs only `INCLUDES`."""
    start = code.index(f"void {name}(")
    return code[start : code.index("\n\n}\n", start)] + "\n}\n"


def cortado(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([BINARY, *arguments], capture_output=True, text=True, check=False)


def optimize(code: str, *flags: str) -> tuple[str, list[dict[str, Any]]]:
    """Return the optimized code, and the audit of each kernel."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "in.c").write_text(code)
        result = cortado("optimize", folder / "in.c", "-o", folder / "out.c", *flags)
        if result.returncode != 0:
            raise RuntimeError(result.stderr)
        certificate = json.loads((folder / "out.cert.json").read_text())
        return (folder / "out.c").read_text(), [kernel["audit"] for kernel in certificate["kernels"]]


def peer_flags(flags: str, vector_bits: Sequence[int]) -> list[str]:
    """Return the flag sets of which a peer gets its fastest."""
    return [flags] + [f"{flags} -ffast-math -mprefer-vector-width={bits}" for bits in vector_bits]


def compile_command(flags: str, compiler: str = "gcc") -> list[str]:
    return [compiler, *flags.split(), "-fPIC", "-c", f"-I{ffcx.codegeneration.get_include_path()}", "-xc", "-"]


def build(code: str, flags: str, compiler: str = "gcc") -> ctypes.CDLL:
    """Compile and load. Builds are kept, by their text and flags."""
    library = BUILDS / f"{hashlib.sha256((compiler + flags + code).encode()).hexdigest()[:24]}.so"
    if not library.exists():
        BUILDS.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=BUILDS) as folder:
            subprocess.run(
                [*compile_command(flags, compiler), "-o", f"{folder}/k.o"], input=code, text=True, check=True
            )
            # Linking with -ffast-math would change the rounding of the whole process.
            subprocess.run([compiler, "-shared", f"{folder}/k.o", "-o", f"{folder}/k.so", "-lm"], check=True)
            os.replace(f"{folder}/k.so", library)
    return ctypes.CDLL(str(library))


@dataclass
class Arguments:
    """One call's arguments, for a well-shaped cell and coefficients near 1. Every array is longer than needed."""

    entries: int
    w: np.ndarray
    x: np.ndarray
    entities: np.ndarray = field(default_factory=lambda: np.zeros(2, np.intc))
    permutations: np.ndarray = field(default_factory=lambda: np.zeros(2, np.uint8))

    @staticmethod
    def suiting(form: Any, seed: int = 0) -> "Arguments":
        rng = np.random.default_rng(seed)
        integrand, points = form if isinstance(form, tuple) else (form, None)
        domain = ufl.domain.extract_unique_domain(integrand) if points is not None else form.ufl_domains()[0]
        nodes = domain.ufl_coordinate_element().basix_element.points
        x = np.zeros((2, len(nodes), 3))
        x[:, :, : nodes.shape[1]] = nodes
        entries = math.prod(a.ufl_element().dim for a in ufl.algorithms.extract_arguments(integrand))
        if points is not None:
            entries *= len(points) * math.prod(integrand.ufl_shape)
        elif form.integrals_by_type("interior_facet"):
            entries *= 2 ** len(form.arguments())
        return Arguments(entries, rng.uniform(0.99, 1.01, 4096), x + rng.uniform(-0.03, 0.03, x.shape))

    def arrays(self, dtype: Any) -> list[np.ndarray]:
        """Return the output, zeroed, and then the other arguments in FFCx's order."""
        w, x = (np.ascontiguousarray(array, dtype) for array in (self.w, self.x))
        return [np.zeros(self.entries, dtype), w, w, x, self.entities, self.permutations, w]

    def call(self, kernel: Any, dtype: Any = np.float64) -> np.ndarray:
        arrays = self.arrays(dtype)
        kernel(*(ctypes.c_void_p(array.ctypes.data) for array in arrays))
        return arrays[0]


def selections(code: str, name: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield every pair of entities and of permutations that the tables of kernel `name` allow."""
    body = code[code.index(f"void {name}(") :].split("\nufcx_")[0]
    shapes = {table: re.findall(r"\d+", shape) for table, shape in re.findall(r"(\w+)((?:\[\d+\])+) =", body)}

    def values(argument: str) -> range:
        uses = re.findall(rf"(\w+)((?:\[[^][]*(?:\[\d\])?\])*?)\[{re.escape(argument)}\]", body)
        return range(min((int(shapes[table][before.count("][") + bool(before)]) for table, before in uses), default=1))

    names = [f"{argument}[{side}]" for argument in ("entity_local_index", "quadrature_permutation") for side in (0, 1)]
    for choice in product(*map(values, names)):
        yield np.array(choice[:2], np.intc), np.array(choice[2:], np.uint8)


def difference(tensor: np.ndarray, expected: np.ndarray, least: float = 1e-300) -> float:
    """Return the largest difference, as a share of the largest entry or of `least`."""
    return float(np.abs(tensor - expected).max()) / max(float(np.abs(expected).max()), least)


class Timer:
    """Calls a kernel as an assembler does, on each cell's arguments in turn. All share the first cell's tensor."""

    def __init__(self, kernel: Any, cells: Sequence[Sequence[np.ndarray]]) -> None:
        self.kernel, self.cells, self.tensor = kernel, cells, cells[0][0]
        self.pointers = np.zeros((len(cells), TIMED_ARGUMENTS), np.uintp)
        self.pointers[:, : len(cells[0])] = [
            [array.ctypes.data for array in (self.tensor, *cell[1:])] for cell in cells
        ]
        self.run = build((ROOT / "benches" / "timer.c").read_text(), "-O2").seconds_per_call
        self.run.restype = ctypes.c_double

    def seconds(self, calls: int) -> float:
        sizes = (ctypes.c_long(size) for size in (len(self.cells), self.tensor.nbytes, calls))
        return float(self.run(self.kernel, ctypes.c_void_p(self.pointers.ctypes.data), *sizes))


def best_seconds(timers: Sequence[Timer], trial_calls: int = 2, least_calls: int = 1) -> list[float]:
    """Time kernels side by side: the best of five interleaved rounds, each of about 4 ms by a first trial."""
    counts = [max(least_calls, int(0.004 / timer.seconds(trial_calls))) for timer in timers]
    rounds = [[timer.seconds(count) for timer, count in zip(timers, counts, strict=True)] for _ in range(5)]
    return [min(times) for times in zip(*rounds, strict=True)]


def nanoseconds(form: Any, kernels: Sequence[Any], dtype: Any = np.float64) -> list[float]:
    """Time kernels of `form` side by side, over 16 cells."""
    cells = [Arguments.suiting(form, seed).arrays(dtype) for seed in range(16)]
    timers = [Timer(kernel, cells) for kernel in kernels]
    # A cold call would shorten the rounds.
    for timer in timers:
        timer.seconds(2)
    return [1e9 * seconds for seconds in best_seconds(timers)]


def peak() -> float:
    """Return the operations per second of one core that does nothing but multiply-adds."""
    measure = build((ROOT / "benches" / "timer.c").read_text(), NATIVE).peak
    measure.restype = ctypes.c_double
    return max(float(measure()) for _ in range(3))


def geometric_mean(ratios: Sequence[float]) -> float:
    return float(np.exp(np.mean(np.log(ratios))))


def are_both_noise(tensor: np.ndarray, expected: np.ndarray, kernel: Any, arguments: Arguments) -> bool:
    """Tell whether `kernel` computes a zero, so that `expected` is all rounding error, and `tensor` is no more."""
    rng, step = np.random.default_rng(0), 4 * float(np.finfo(expected.dtype).eps)

    def nudged(array: np.ndarray) -> np.ndarray:
        return array * (1 + rng.uniform(-step, step, array.shape))

    nearby = (replace(arguments, w=nudged(arguments.w), x=nudged(arguments.x)) for _ in range(8))
    noise = max(np.abs(other.call(kernel, expected.dtype) - expected).max() for other in nearby)
    return bool(np.abs(expected).max() <= 10 * noise and np.abs(tensor).max() <= 100 * noise)


def largest_difference(form: Any, code: str, output: str, flags: str = PLAIN, compiler: str = "gcc") -> float:
    """Compare each kernel of `output` with that of `code`, for every entity and permutation."""
    libraries, arguments, differences = (
        [build(code, "-O1"), build(output, flags, compiler)],
        Arguments.suiting(form),
        [],
    )
    dtype = np.float32 if "(float* restrict A" in code else np.float64
    for name in KERNEL.findall(code):
        for arguments.entities, arguments.permutations in selections(code, name):
            expected, tensor = (arguments.call(getattr(library, name), dtype) for library in libraries)
            # A kernel that is not finite on these arguments has nothing to be compared with.
            if not np.isfinite(expected).all():
                continue
            if are_both_noise(tensor, expected, getattr(libraries[0], name), arguments):
                differences.append(0.0)
            else:
                # The arguments are near 1, so a tensor far below 1e-6 is a zero with rounding noise.
                differences.append(difference(tensor, expected, 1e-6))
    return float(np.max(differences))
