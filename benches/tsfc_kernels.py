"""Write TSFC's C for the yardstick's forms. `make tsfc-kernels` installs what this needs, and runs it."""

import argparse
import json
import re
import signal
import sys
import time
import types
from pathlib import Path
from typing import Any, NoReturn


def stand_in(name: str, **members: Any) -> None:
    sys.modules[name] = types.ModuleType(name)
    vars(sys.modules[name]).update(members)


# TSFC wants PETSc only for citations and a cache.
stand_in("petsctools", add_citation=lambda *_: None, cite=lambda *_: None)
stand_in("pyop2")
stand_in("pyop2.caching", serial_cache=lambda *_, **__: lambda function: function)
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "corpus" / "forms"))

import finat.ufl
import loopy
import tsfc
import ufl

import everyday_forms
import paper_forms

MODES = ["coffee", "spectral", "tensor"]
SECONDS_EACH = 60


def lagrange(degree: int, shape: tuple[int, ...], cell: str = "tetrahedron") -> Any:
    scalar = finat.ufl.FiniteElement("P" if cell == "tetrahedron" else "Q", ufl.Cell(cell), degree)
    return finat.ufl.VectorElement(scalar) if shape else scalar


def constant(mesh: Any) -> Any:
    """One value per cell: TSFC takes no plain UFL constant outside Firedrake."""
    cell = mesh.ufl_cell()
    family = "DG" if cell == ufl.tetrahedron else "DQ"
    return ufl.Coefficient(ufl.FunctionSpace(mesh, finat.ufl.FiniteElement(family, cell, 0)))


def suits(mode: str, case: str) -> bool:
    equation, _, coefficients = case.split("_")
    if mode == "tensor":
        # Elsewhere its tables outgrow memory.
        return equation != "hyperelasticity" and coefficients in ("nf0", "nf1")
    # Only the spectral mode factorizes sums.
    return mode == "spectral" or case not in everyday_forms.TENSOR_CELLS


def give_up(*_: Any) -> NoReturn:
    raise TimeoutError


def write(case: str, mode: str, path: Path) -> dict[str, float | None]:
    """Return the kernel's operations, and the seconds that TSFC took."""
    build = paper_forms.build if case in paper_forms.CASES else everyday_forms.build
    start = time.time()
    signal.alarm(SECONDS_EACH)
    try:
        (kernel,) = tsfc.compile_form(build(case, lagrange, constant), parameters={"mode": mode})
        code = loopy.generate_code_v2(kernel.ast).device_code()
    except TimeoutError:
        return {"flops": None}
    finally:
        signal.alarm(0)
    path.write_text(code + "\n")
    return {"flops": int(kernel.flop_count), "seconds": round(time.time() - start, 2)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("cases", nargs="?", default="", help="a regular expression")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    signal.signal(signal.SIGALRM, give_up)
    cases = paper_forms.CASES + everyday_forms.RESIDUALS + everyday_forms.TENSOR_CELLS
    for mode in MODES:
        for case in filter(re.compile(options.cases).search, cases):
            path = options.folder / f"{case}.{mode}.c"
            if suits(mode, case) and not path.exists():
                print(json.dumps({"case": case, "mode": mode, **write(case, mode, path)}), flush=True)


if __name__ == "__main__":
    main()
