"""Time cortado's kernels beside FFCx's and TSFC's, in one run.

Each peer gets its fastest of three flag sets and of its modes: for TSFC coffee, spectral and tensor, and for FFCx on
tensor-product cells also its own sum factorization, with the special elements that this needs. cortado gets FFCx's C
for the ordinary elements, and one flag set, without -ffast-math. Its element tensors are checked against FFCx's before
they are timed. The peers' code and builds are kept between runs.
"""

import argparse
import json
import math
import re
import statistics
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import basix.ufl
import numpy as np

import harness

import everyday_forms
import paper_forms

PEER_FLAGS = harness.peer_flags(harness.NATIVE, [256, 512])
CELLS = 16
# The largest difference, over the largest entry.
TOLERANCE = 1e-11
SUITES = {"paper": paper_forms.CASES, "residuals": everyday_forms.RESIDUALS, "tensor": everyday_forms.TENSOR_CELLS}
TSFC_TABLE = re.compile(r"^  double (t\d+\[[^]]*\]) = \{", re.M)


def lagrange(degree: int, shape: tuple[int, ...], cell: str = "tetrahedron") -> Any:
    return basix.ufl.element("P", cell, degree, shape=shape or None)


def factorized_lagrange(degree: int, shape: tuple[int, ...], cell: str) -> Any:
    family, variant = basix.ElementFamily.P, basix.LagrangeVariant.gll_warped
    scalar = basix.ufl.wrap_element(basix.create_tp_element(family, basix.CellType[cell], degree, variant))
    return basix.ufl.blocked_element(scalar, shape=shape) if shape else scalar


def form_of(case: str, element: Callable[..., Any] = lagrange) -> Any:
    build = paper_forms.build if case in paper_forms.CASES else everyday_forms.build
    return build(case, element)


def ffcx_source(case: str, factorized: bool = False) -> str:
    """FFCx's text varies from run to run, so it is kept for the sake of its builds."""
    path = harness.BUILDS / f"{case}.ffcx{'-factorized' * factorized}.c"
    if not path.exists():
        form = form_of(case, factorized_lagrange if factorized else lagrange)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(harness.ffcx_code(form, sum_factorization=factorized))
    return path.read_text()


def tsfc_sources(case: str, folder: Path) -> dict[str, str]:
    """TSFC's C by mode, with its tables made static so that no call copies them."""
    paths = sorted(folder.glob(f"{case}.*.c"))
    if not paths:
        raise SystemExit(f"{folder} has no kernel for {case}: run `make tsfc-kernels`, or give --tsfc")
    static = r"  static const double \1 = {"
    return {f"tsfc-{path.suffixes[0][1:]}": TSFC_TABLE.sub(static, path.read_text()) for path in paths}


def kernel(code: str, flags: str) -> Any:
    ufcx = re.search(r"\.tabulate_tensor_float64 = (\w+)", code)
    return getattr(harness.build(code, flags), ufcx[1] if ufcx else "form_cell_integral")


class Cells:
    """Random well-shaped cells and coefficients, laid out for either calling convention."""

    def __init__(self, case: str) -> None:
        rng, form = np.random.default_rng(0), form_of(case)
        self.tensor = np.zeros(math.prod(argument.ufl_element().dim for argument in form.arguments()))
        corners = basix.geometry(basix.CellType[form.ufl_domain().ufl_cell().cellname])
        self.packed_x = corners + rng.uniform(-0.15, 0.15, (CELLS, *corners.shape))
        self.x = np.pad(self.packed_x, [(0, 0), (0, 0), (0, 3 - corners.shape[1])])
        # Small displacements keep det(I + grad u) positive under a logarithm.
        self.w = rng.uniform(0.5, 1.5, (CELLS, 1024)) * (1e-3 if case.startswith("neohooke") else 1)

    def calls(self, system: str) -> list[list[np.ndarray]]:
        if system.startswith("tsfc"):
            return [[self.tensor, x, *[w] * 6] for x, w in zip(self.packed_x, self.w, strict=True)]
        return [[self.tensor, w, w, x, *[w] * 4] for x, w in zip(self.x, self.w, strict=True)]


def check(case: str, ours: harness.Timer, theirs: harness.Timer, tensor: np.ndarray) -> None:
    # A run leaves the tensor of its last cell.
    for calls in (1, 2, 3):
        theirs.seconds(calls)
        expected = tensor.copy()
        ours.seconds(calls)
        if not (error := harness.difference(tensor, expected)) <= TOLERANCE:
            raise SystemExit(f"{case}: cortado's tensor differs from FFCx's by {error:.1e}")


def measure(case: str, tsfc: Path) -> tuple[dict[str, float], int]:
    """Return the nanoseconds per cell of every system on one case, and the operations that cortado runs."""
    peers = {"ffcx": ffcx_source(case), **tsfc_sources(case, tsfc)}
    if case in everyday_forms.TENSOR_CELLS:
        peers["ffcx-factorized"] = ffcx_source(case, factorized=True)
    jobs = [(system, code, flags) for flags in PEER_FLAGS for system, code in peers.items()]
    output, [audit] = harness.optimize(peers["ffcx"], "--strict")
    jobs.append(("cortado", output, harness.NATIVE))
    systems, codes, flags = zip(*jobs, strict=True)
    with ThreadPoolExecutor(2) as pool:
        kernels = list(pool.map(kernel, codes, flags))

    cells = Cells(case)
    timers = [harness.Timer(built, cells.calls(system)) for built, system in zip(kernels, systems, strict=True)]
    check(case, timers[-1], timers[0], cells.tensor)
    best: dict[str, float] = {}
    for system, seconds in zip(systems, harness.best_seconds(timers), strict=True):
        best[system] = min(best.get(system, math.inf), 1e9 * seconds)
    return best, audit["flops"]["after"]


def best_peer(times: dict[str, float]) -> float:
    return min(time for system, time in times.items() if system != "cortado")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", default="", help="a regular expression")
    parser.add_argument("--suite", choices=SUITES, default="paper")
    parser.add_argument("--tsfc", type=Path, default=harness.ROOT / "build" / "tsfc", help="the folder of TSFC's C")
    parser.add_argument("--json", type=Path)
    options = parser.parse_args()
    results, shares = {}, []
    for case in filter(re.compile(options.cases).search, SUITES[options.suite]):
        results[case], operations = measure(case, options.tsfc)
        shares.append(1e9 * operations / results[case]["cortado"] / harness.peak())
        times = (f"{system} {time:.0f} ns " for system, time in results[case].items())
        print(f"{case:26}", *times, f"{shares[-1]:.0%} of peak", flush=True)
    if options.json:
        options.json.write_text(json.dumps(results, indent=1))
    over_ffcx = [times["ffcx"] / times["cortado"] for times in results.values()]
    over_best = [best_peer(times) / times["cortado"] for times in results.values()]
    print(
        f"{len(results)} cases; geometric mean {harness.geometric_mean(over_ffcx):.2f}x FFCx, "
        f"{harness.geometric_mean(over_best):.2f}x best peer; worst {min(over_best):.2f}x best peer; "
        f"median {statistics.median(shares):.0%} of peak"
    )


if __name__ == "__main__":
    main()
