"""How optimizing grows with the points, and with the combinations of facets.

Ten times either may cost at most twelve times the processor time and the memory. It fails if one does not.
"""

import argparse
import ast
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import basix
import numpy as np
import ufl

import harness

import applications

MOST_GROWTH = 12
# A child of this large process would start with its peak memory, so a small one does the measuring.
MEASURE = """
import os, sys
_, status, usage = os.wait4(os.spawnvp(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(status != 0)
"""
FACET_TABLE = re.compile(r"(static const double \w+)((?:\[\d+\])+) = (\{.*?\});", re.S)


@dataclass
class Cost:
    seconds: float
    mebibytes: float
    compiling_seconds: float
    output_share: float


def usage(command: list[str], folder: Path, source: str = "") -> tuple[float, float]:
    measuring = [sys.executable, "-Sc", MEASURE, *command]
    seconds, peak = subprocess.check_output(measuring, cwd=folder, input=source, text=True).split()[-2:]
    return float(seconds), int(peak) / 1024


def cost(code: str) -> Cost:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "in.c").write_text(code)
        seconds, mebibytes = usage([str(harness.BINARY), "optimize", "in.c", "-o", "out.c", "--strict"], folder)
        output = (folder / "out.c").read_text()
        compiling, _ = usage([*harness.compile_command(harness.PLAIN), "-o", "out.o"], folder, output)
        return Cost(seconds, mebibytes, compiling, len(output) / len(code))


def with_points(form: ufl.Form, count: int) -> str:
    """Return the code of a form on tetrahedra, with a rule of `count` points."""
    points = np.random.default_rng(0).dirichlet(np.ones(4), count)[:, :3]
    weights = np.full(count, basix.cell.volume(basix.CellType.tetrahedron) / count)
    rule = {"quadrature_rule": "custom", "quadrature_points": points, "quadrature_weights": weights}
    return harness.ffcx_code(ufl.Form([integral.reconstruct(metadata=rule) for integral in form.integrals()]))


def with_fewer_facets(code: str) -> str:
    """Keep 5 of a hexahedron's 6 facets and 3 of their 8 orientations: 225 combinations of 2,304."""

    def cut(match: re.Match[str]) -> str:
        table = np.array(ast.literal_eval(match[3].replace("{", "[").replace("}", "]")))
        if table.ndim == 4:
            table = table[:3, :5]
        elif "hexahedron" in match[1]:
            table = table[:5]
        entries = str(table.tolist()).replace("[", "{").replace("]", "}")
        return f"{match[1]}{''.join(f'[{extent}]' for extent in table.shape)} = {entries};"

    return FACET_TABLE.sub(cut, code)


def points(form: ufl.Form) -> tuple[str, str]:
    return with_points(form, 1000), with_points(form, 10_000)


def facets(form: ufl.Form) -> tuple[str, str]:
    code = harness.ffcx_code(form)
    return with_fewer_facets(code), code


CASES: dict[str, Callable[[], tuple[str, str]]] = {
    "points_neo_hookean": lambda: points(applications.overintegrated_neo_hookean()),
    "points_wale_viscosity": lambda: points(applications.wale_viscosity()),
    "facets_interior_penalty": lambda: facets(applications.interior_penalty_hexahedron()),
    "facets_rusanov_jacobian": lambda: facets(applications.rusanov_jacobian_hexahedron()),
}


def grows_in_proportion(name: str) -> bool:
    small, large = map(cost, CASES[name]())
    time, memory = large.seconds / small.seconds, large.mebibytes / small.mebibytes
    print(
        f"{name:24} {small.seconds:5.2f} to {large.seconds:5.2f} s ({time:4.1f}x); "
        f"{small.mebibytes:4.0f} to {large.mebibytes:4.0f} MiB ({memory:4.1f}x); "
        f"compiling {small.compiling_seconds:.1f} to {large.compiling_seconds:.1f} s; "
        f"output {small.output_share:.1f} to {large.output_share:.1f} times the input",
        flush=True,
    )
    return max(time, memory) <= MOST_GROWTH


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", default="", help="a regular expression")
    chosen = filter(re.compile(parser.parse_args().cases).search, CASES)
    results = [grows_in_proportion(name) for name in chosen]
    sys.exit(not all(results))
