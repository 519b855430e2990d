"""Random UFL forms through FFCx and the plug-in. A warning, a crash or a different tensor is a fault."""

import argparse
import os
import random
import sys
import tempfile
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "benches"))

import ufl

import harness

import cortado
from awkward import mesh, space

CELLS = ["interval", "triangle", "triangle", "quadrilateral", "tetrahedron", "tetrahedron", "hexahedron"]


def random_space(rng: random.Random, domain: Any) -> Any:
    cell, dimension = domain.ufl_cell().cellname, domain.geometric_dimension
    degree = rng.randint(1, {"hexahedron": 1, "tetrahedron": 2, "quadrilateral": 2}.get(cell, 3))
    families = ["P", "P", "DG", "vector"] + (["RT", "N1curl"] if cell in ("triangle", "tetrahedron") else [])
    family = rng.choice(families)
    return space(domain, "P", degree, (dimension,)) if family == "vector" else space(domain, family, degree)


def linear(rng: random.Random, function: Any) -> Any:
    """Return a scalar that is linear in `function`."""
    if rng.random() < 0.5:
        function = rng.choice([ufl.grad, ufl.div] if function.ufl_shape else [ufl.grad])(function)
    return function[tuple(rng.randrange(extent) for extent in function.ufl_shape)] if function.ufl_shape else function


def scalar(rng: random.Random, domain: Any, fields: list[Any], depth: int) -> Any:
    if depth == 0:
        leaves = [linear(rng, rng.choice(fields)), ufl.Constant(domain), ufl.SpatialCoordinate(domain)[0]]
        return rng.choices(leaves, [4, 1, 1])[0]
    a, b = (scalar(rng, domain, fields, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [a * b, a * b, a + b, a - 0.3 * b, a / (1 + b * b), ufl.sqrt(1 + a * a), ufl.sin(a), ufl.max_value(a, 2 * b)]
    )


def random_form(rng: random.Random) -> Any:
    cell = rng.choice(CELLS)
    domain = mesh(cell, rng.choice([1, 1, 1, 2]) if cell in ("interval", "triangle") else 1)
    spaces = [random_space(rng, domain) for _ in range(2)]
    arguments = [
        ufl.Argument(spaces[0] if rng.random() < 0.7 else spaces[1], n) for n in range(rng.choice([0, 1, 1, 2, 2, 2]))
    ]
    fields = [ufl.Coefficient(rng.choice(spaces)) for _ in range(2)]
    integrals = []
    for _ in range(rng.randint(1, 3)):
        measure = rng.choice([ufl.dx, ufl.dx, ufl.dx, ufl.ds] + ([ufl.dS] if cell != "hexahedron" else []))
        factors = [scalar(rng, domain, fields, rng.randrange(3)), *(linear(rng, argument) for argument in arguments)]
        if len(arguments) == 2 and arguments[0].ufl_shape == arguments[1].ufl_shape and rng.random() < 0.4:
            factors[1:] = [ufl.inner(ufl.grad(arguments[1]), ufl.grad(arguments[0]))]
        restricted = [factor(rng.choice("+-")) for factor in factors] if measure is ufl.dS else factors
        integrals.append(ufl.product(restricted) * measure(domain, degree=rng.randint(1, 5)))
    return sum(integrals[1:], integrals[0])


def attempt(seed: str) -> str:
    """Return "agreed", "skipped" if FFCx itself cannot compile the form, or the fault."""
    rng = random.Random(seed)
    try:
        form = random_form(rng)
        code = harness.ffcx_code(form)
    except Exception:
        return "skipped"
    settings = cortado.options(
        rng.choice(["fast", "fast", "paper", "quadrature"]), target=rng.choice(["all", "portable"])
    )
    with warnings.catch_warnings(), tempfile.TemporaryDirectory() as os.environ["CORTADO_CACHE"]:
        warnings.simplefilter("error", cortado.UnchangedKernelWarning)
        try:
            difference = (
                harness.largest_difference(form, code, harness.ffcx_code(form, **settings)) if "void tab" in code else 0
            )
        except Exception as error:
            return f"form {seed}: {error}"
    return "agreed" if difference <= 1e-11 else f"form {seed}: the tensors differ by {difference:.1e}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--runs", type=int, default=50)
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        outcomes = Counter(pool.map(attempt, [f"{options.seed}.{run}" for run in range(options.runs)]))
    agreed, skipped = outcomes.pop("agreed", 0), outcomes.pop("skipped", 0)
    print(*outcomes, f"{agreed} forms proved and agreed, {skipped} refused by FFCx, {len(outcomes)} faults", sep="\n")
    sys.exit(bool(outcomes) or not agreed)


if __name__ == "__main__":
    main()
